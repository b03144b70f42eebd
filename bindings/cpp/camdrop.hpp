// camdrop for C++11: each handle frees itself, and each error is thrown. camdrop.h describes every call and key.
#ifndef CAMDROP_HPP
#define CAMDROP_HPP

#include <camdrop.h>

#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace camdrop {

/// Keys and their values, for changes, options and filters.
using Pairs = std::vector<std::pair<std::string, std::string>>;

class Error : public std::runtime_error {
public:
    Error(camdrop_result code, const std::string &message, std::string field)
        : std::runtime_error(message), code_(code), field_(std::move(field)) {}
    /// A CAMDROP_ERROR_*.
    camdrop_result code() const noexcept { return code_; }
    /// The key at fault; often empty.
    const std::string &field() const noexcept { return field_; }

private:
    camdrop_result code_;
    std::string field_;
};

namespace detail {

/// Asks for the length, then for the text.
template <class Call, class... Arguments> camdrop_result read(std::string &text, Call call, Arguments... arguments) {
    uint32_t length = 0;
    camdrop_result result = call(arguments..., nullptr, 0, &length);
    if (result != CAMDROP_ERROR_BUFFER) return result;
    text.resize(length + 1);
    result = call(arguments..., &text[0], length + 1, nullptr);
    text.resize(length);
    return result;
}

inline camdrop_result check(camdrop_result result) {
    if (result >= CAMDROP_OK) return result;
    std::string message, field;
    read(message, camdrop_error_message);
    read(field, camdrop_error_field);
    throw Error(result, message, field);
}

/// C would silently end the text at a zero.
inline const char *c(const std::string &text) {
    if (text.find('\0') != std::string::npos) throw Error(CAMDROP_ERROR_ARGUMENT, "a text holds a zero", "");
    return text.c_str();
}

inline const char *null_if_empty(const std::string &text) { return text.empty() ? nullptr : c(text); }

inline std::vector<const char *> flat(const Pairs &pairs) {
    std::vector<const char *> texts;
    for (const auto &pair : pairs) texts.insert(texts.end(), {c(pair.first), c(pair.second)});
    texts.push_back(nullptr);
    return texts;
}

struct Free {
    void operator()(camdrop_folder *folder) const noexcept { camdrop_folder_free(folder); }
    void operator()(camdrop_history *history) const noexcept { camdrop_history_free(history); }
    void operator()(camdrop_subscription *events) const noexcept { camdrop_subscription_free(events); }
    void operator()(camdrop_value *value) const noexcept { camdrop_value_free(value); }
};

template <class T> using Owned = std::unique_ptr<T, Free>;

template <class T, class Call, class... Arguments> Owned<T> make(Call call, Arguments... arguments) {
    T *made = nullptr;
    check(call(arguments..., &made));
    return Owned<T>(made);
}

} // namespace detail

/// A result, read by key: "" for itself, "user", or "addresses.0.port". Copies are cheap.
class Value {
public:
    Value() = default;
    explicit Value(std::shared_ptr<const camdrop_value> value) : value_(std::move(value)) {}

    /// A CAMDROP_TYPE_*.
    int32_t type(const std::string &key = "") const { return number<int32_t>(camdrop_value_type, key); }
    bool is_null(const std::string &key = "") const { return type(key) == CAMDROP_TYPE_NULL; }
    int64_t integer(const std::string &key = "") const { return number<int64_t>(camdrop_value_integer, key); }
    bool boolean(const std::string &key = "") const { return integer(key) != 0; }
    uint32_t count(const std::string &key = "") const { return number<uint32_t>(camdrop_value_count, key); }
    std::string text(const std::string &key = "") const { return string(camdrop_value_text, key); }
    std::string json(const std::string &key = "") const { return string(camdrop_value_json, key); }

    /// The items of a list. They keep it alive.
    std::vector<Value> items(const std::string &key = "") const {
        std::vector<Value> found;
        for (uint32_t index = 0, end = count(key); index < end; index++) {
            const camdrop_value *item = nullptr;
            detail::check(camdrop_value_item(value_.get(), detail::c(key), index, &item));
            found.emplace_back(std::shared_ptr<const camdrop_value>(value_, item));
        }
        return found;
    }

    /// The keys of an object.
    std::vector<std::string> keys(const std::string &key = "") const {
        std::vector<std::string> found(count(key));
        for (uint32_t index = 0; index < found.size(); index++) found[index] = string(camdrop_value_key, key, index);
        return found;
    }

private:
    template <class T, class Call> T number(Call call, const std::string &key) const {
        T found = 0;
        detail::check(call(value_.get(), detail::c(key), &found));
        return found;
    }

    template <class Call, class... More> std::string string(Call call, const std::string &key, More... more) const {
        std::string found;
        detail::check(detail::read(found, call, value_.get(), detail::c(key), more...));
        return found;
    }

    std::shared_ptr<const camdrop_value> value_;
};

using List = std::vector<Value>;

namespace detail {

template <class Call, class... Arguments> Value ask(Call call, Arguments... arguments) {
    return Value(make<camdrop_value>(call, arguments...));
}

template <class Call, class Handle>
std::string preview(Call call, Handle handle, const std::string &login, const std::string &path, const Pairs &options,
                    const Pairs &changes) {
    const auto flat_changes = flat(changes);
    const char *const *given = changes.empty() ? nullptr : flat_changes.data();
    return ask(call, handle, c(login), c(path), flat(options).data(), given).text();
}

} // namespace detail

/// Reads the journal, oldest record first.
class History {
public:
    explicit History(detail::Owned<camdrop_history> history) : history_(std::move(history)) {}

    /// False at the end.
    bool next(Value &record) {
        auto found = detail::make<camdrop_value>(camdrop_history_next, history_.get());
        if (!found) return false;
        record = Value(std::move(found));
        return true;
    }

    uint64_t skipped() const {
        uint64_t count = 0;
        detail::check(camdrop_history_skipped(history_.get(), &count));
        return count;
    }

private:
    detail::Owned<camdrop_history> history_;
};

/// Settings, users, hosts, profiles and history. It needs no running server.
class ServerFolder {
    using Text = const std::string &;

public:
    explicit ServerFolder(Text path) : folder_(detail::make<camdrop_folder>(camdrop_folder_open, c(path))) {}
    explicit ServerFolder(detail::Owned<camdrop_folder> folder) : folder_(std::move(folder)) {}

    static std::string default_path() { return detail::ask(camdrop_folder_default_path).text(); }
    std::string path() const { return ask(camdrop_folder_path).text(); }
    Value check() const { return ask(camdrop_folder_check); }
    List doctor() const { return ask(camdrop_folder_doctor).items(); }
    std::string root_certificate() const { return ask(camdrop_folder_root_certificate).text(); }
    std::string preview(Text login, Text path, const Pairs &options = {}, const Pairs &changes = {}) const {
        return detail::preview(camdrop_folder_preview, folder_.get(), login, path, options, changes);
    }

    Value settings() const { return ask(camdrop_settings_get); }
    /// The keys in `resets` go back to their defaults.
    void change_settings(const Pairs &changes, const std::vector<std::string> &resets = {}) {
        auto texts = flat(changes);
        for (Text key : resets) texts.insert(texts.end() - 1, {c(key), nullptr});
        run(camdrop_settings_change, texts.data());
    }

    List users() const { return ask(camdrop_user_list).items(); }
    Value user(Text name) const { return ask(camdrop_user_get, c(name)); }
    void add_user(Text name, const Pairs &changes) { run(camdrop_user_add, c(name), flat(changes).data()); }
    void clone_user(Text name, Text new_name) { run(camdrop_user_clone, c(name), c(new_name)); }
    void edit_user(Text name, const Pairs &changes) { run(camdrop_user_edit, c(name), flat(changes).data()); }
    void remove_user(Text name) { run(camdrop_user_remove, c(name)); }
    std::string transcript_path(Text name) const { return ask(camdrop_user_transcript_path, c(name)).text(); }
    bool has_user_files() const {
        int32_t answer = 0;
        run(camdrop_folder_has_user_files, &answer);
        return answer != 0;
    }

    List hosts() const { return ask(camdrop_host_list).items(); }
    void add_host(Text name, Text address) { run(camdrop_host_add, c(name), c(address)); }
    /// An empty `new_name` or `new_address` keeps the old one.
    void edit_host(Text name_or_address, Text new_name, Text new_address) {
        run(camdrop_host_edit, c(name_or_address), detail::null_if_empty(new_name), detail::null_if_empty(new_address));
    }
    void remove_host(Text name_or_address) { run(camdrop_host_remove, c(name_or_address)); }

    List profiles() const { return ask(camdrop_profile_list).items(); }
    Value profile(Text name, bool secrets = false) const { return ask(camdrop_profile_get, c(name), secrets); }
    /// An empty `adapter` takes the only one.
    Value draft_profile(Text name, Text adapter = "", const Pairs &changes = {}) const {
        return ask(camdrop_profile_draft, c(name), detail::null_if_empty(adapter), flat(changes).data());
    }
    void add_profile(Text name, Text adapter = "", const Pairs &changes = {}) {
        run(camdrop_profile_add, c(name), detail::null_if_empty(adapter), flat(changes).data());
    }
    void clone_profile(Text name, Text new_name) { run(camdrop_profile_clone, c(name), c(new_name)); }
    void edit_profile(Text name, const Pairs &changes) { run(camdrop_profile_edit, c(name), flat(changes).data()); }
    void remove_profile(Text name) { run(camdrop_profile_remove, c(name)); }
    Value send_profile(Text name, Text card, bool replace = false) const {
        return ask(camdrop_profile_send, c(name), c(card), replace);
    }

    History history(const Pairs &filter = {}) const {
        return History(detail::make<camdrop_history>(camdrop_history_open, folder_.get(), flat(filter).data()));
    }
    List recent(uint32_t count) const { return ask(camdrop_history_recent, count).items(); }
    Value record(uint64_t id) const { return ask(camdrop_history_record, id); }
    List gaps(const Pairs &filter = {}) const { return ask(camdrop_history_gaps, flat(filter).data()).items(); }

    Value find_remote_console() const { return ask(camdrop_remote_console_find); }
    std::string request_remote_console(Text method, Text route) const {
        return ask(camdrop_remote_console_request, c(method), c(route)).text();
    }

private:
    static const char *c(Text text) { return detail::c(text); }
    static std::vector<const char *> flat(const Pairs &pairs) { return detail::flat(pairs); }
    template <class Call, class... Arguments> Value ask(Call call, Arguments... arguments) const {
        return detail::ask(call, folder_.get(), arguments...);
    }
    template <class Call, class... Arguments> void run(Call call, Arguments... arguments) const {
        detail::check(call(folder_.get(), arguments...));
    }

    detail::Owned<camdrop_folder> folder_;
};

/// The members of camdrop_event, and the rest by key.
struct Event : camdrop_event {
    Event() : camdrop_event() { size = sizeof(camdrop_event); }
    Value details;
};

/// A queue of events. It may outlive its server.
class Subscription {
public:
    enum class Wait { event, timeout, end };

    explicit Subscription(detail::Owned<camdrop_subscription> events) : events_(std::move(events)) {}

    /// Waits for as long as it takes. False once the server is gone or this is closed.
    bool next(Event &event) { return take(event, CAMDROP_WAIT_FOREVER) == Wait::event; }
    Wait wait(Event &event, std::chrono::milliseconds timeout) {
        const auto count = timeout.count();
        return take(event, count < 0 ? 0 : count > INT32_MAX ? INT32_MAX : static_cast<int32_t>(count));
    }
    /// Ends a wait on another thread.
    void close() { detail::check(camdrop_subscription_close(events_.get())); }

private:
    Wait take(Event &event, int32_t timeout_ms) {
        camdrop_value *details = nullptr;
        camdrop_result result = detail::check(camdrop_subscription_wait(events_.get(), timeout_ms, &event, &details));
        if (result != CAMDROP_OK) return result == CAMDROP_TIMEOUT ? Wait::timeout : Wait::end;
        event.details = Value(detail::Owned<camdrop_value>(details));
        return Wait::event;
    }

    detail::Owned<camdrop_subscription> events_;
};

/// An FTP server. Destroying it shuts it down and waits for its threads; never do that from a callback.
class Server {
    using Text = const std::string &;

public:
    /// The event's details last only for the call. An exception ends the program.
    using Callback = std::function<void(const Event &)>;

    explicit Server(Text path) { detail::check(camdrop_server_open(detail::c(path), &server_)); }
    /// It stays where it is, so that a callback can refer to it.
    Server(const Server &) = delete;
    Server &operator=(const Server &) = delete;
    ~Server() {
        // Inside a callback it cannot be freed, and would go on to call one that is gone.
        if (camdrop_server_free(server_) == CAMDROP_ERROR_IN_CALLBACK) std::terminate();
    }

    ServerFolder folder() const { return ServerFolder(detail::make<camdrop_folder>(camdrop_server_folder, server_)); }
    void start() { detail::check(camdrop_server_start(server_)); }
    void stop() { detail::check(camdrop_server_stop(server_)); }
    void shutdown() { detail::check(camdrop_server_shutdown(server_)); }
    Value status() const { return detail::ask(camdrop_server_status, server_, nullptr); }
    List sessions() const { return detail::ask(camdrop_server_sessions, server_).items(); }
    /// False if there is no such session, as when it has just left.
    bool drop_session(uint64_t serial) {
        camdrop_result result = camdrop_server_drop_session(server_, serial);
        return result != CAMDROP_ERROR_NOT_FOUND && detail::check(result) == CAMDROP_OK;
    }
    List warnings() const { return detail::ask(camdrop_server_warnings, server_).items(); }
    void clear_warnings() { detail::check(camdrop_server_clear_warnings(server_)); }
    void reset_failover() { detail::check(camdrop_server_reset_failover(server_)); }
    std::string preview(Text login, Text path, const Pairs &options = {}, const Pairs &changes = {}) const {
        return detail::preview(camdrop_server_preview, server_, login, path, options, changes);
    }
    /// An empty `address` is the console's default.
    void start_console(Text address = "") {
        detail::check(camdrop_console_start(server_, detail::null_if_empty(address)));
    }
    Value console() const { return detail::ask(camdrop_console_get, server_); }
    void stop_console() { detail::check(camdrop_console_stop(server_)); }

    Subscription subscribe() const {
        return Subscription(detail::make<camdrop_subscription>(camdrop_server_subscribe, server_));
    }
    /// An empty callback is none. Unlike the other calls, this one is for one thread at a time.
    void set_callback(Callback callback, int32_t log_level = CAMDROP_LOG_TRACE) {
        std::unique_ptr<Callback> next(new Callback(std::move(callback)));
        detail::check(camdrop_server_set_callback(server_, log_level, *next ? &relay : nullptr, next.get()));
        callback_ = std::move(next);
    }

private:
    static void CAMDROP_CALL relay(void *callback, const camdrop_event *numbers, const camdrop_value *lent) noexcept {
        Event event;
        static_cast<camdrop_event &>(event) = *numbers;
        event.details = Value(std::shared_ptr<const camdrop_value>(lent, [](const camdrop_value *) {}));
        (*static_cast<Callback *>(callback))(event);
    }

    std::unique_ptr<Callback> callback_;
    camdrop_server *server_ = nullptr;
};

struct Thumbnail {
    int32_t orientation = 1;
    /// Empty when the file has none.
    std::vector<uint8_t> jpeg;

    static Thumbnail read(const std::string &path) {
        Thumbnail found;
        uint32_t length = 256 << 10;
        found.jpeg.resize(length);
        detail::check(camdrop_photo_thumbnail(detail::c(path), &found.orientation, found.jpeg.data(), length, &length));
        found.jpeg.resize(length);
        return found;
    }
};

inline Value library_info() { return detail::ask(camdrop_library_info); }
/// `table` is a CAMDROP_FIELDS_*.
inline List fields(int32_t table) { return detail::ask(camdrop_field_list, table).items(); }
inline Value user_defaults() { return detail::ask(camdrop_user_defaults); }
inline List variables() { return detail::ask(camdrop_variable_list).items(); }
inline List adapters() { return detail::ask(camdrop_adapter_list).items(); }
inline List removable_volumes() { return detail::ask(camdrop_removable_volume_list).items(); }
inline std::string generate_password() { return detail::ask(camdrop_password_generate).text(); }
inline std::string readable_size(uint64_t bytes) { return detail::ask(camdrop_text_readable_size, bytes).text(); }
inline std::string parse_address(const std::string &text) {
    return detail::ask(camdrop_address_parse, detail::c(text)).text();
}
inline std::string printable(const std::string &text) {
    return detail::ask(camdrop_text_printable, detail::c(text)).text();
}
inline std::string photo_type(const std::string &file_name) {
    return detail::ask(camdrop_photo_type, detail::c(file_name)).text();
}

} // namespace camdrop

#endif
