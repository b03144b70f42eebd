// Part of camdrop.hpp: options, errors and results.
#ifndef CAMDROP_VALUE_HPP
#define CAMDROP_VALUE_HPP

#include <camdrop.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace camdrop {

/// Keys and their values, for changes, options and filters.
using Pairs = std::vector<std::pair<std::string, std::string>>;

/// One key and its value: a text, a boolean or an integer.
struct Option : std::pair<std::string, std::string> {
    Option(std::string key, std::string text) : pair(std::move(key), std::move(text)) {}
    template <class Key, class Text> Option(const std::pair<Key, Text> &both) : pair(both.first, both.second) {}
    template <class T,
              typename std::enable_if<std::is_integral<T>::value && !std::is_same<T, char>::value, int>::type = 0>
    Option(std::string key, T number)
        : pair(std::move(key), !std::is_same<T, bool>::value ? std::to_string(number) : number ? "true" : "false") {}
};

/// What a call takes: Pairs, or a list like {{"home", "%datetree%"}, {"overwrite", false}, {"max_sessions", 8}}.
struct Options : Pairs {
    Options() = default;
    Options(Pairs pairs) : Pairs(std::move(pairs)) {}
    Options(std::initializer_list<Option> options) : Pairs(options.begin(), options.end()) {}
};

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
    void operator()(camdrop_card_check *check) const noexcept { camdrop_card_check_free(check); }
    void operator()(camdrop_folder *folder) const noexcept { camdrop_folder_free(folder); }
    void operator()(camdrop_gallery *gallery) const noexcept { camdrop_gallery_free(gallery); }
    void operator()(camdrop_picture *picture) const noexcept { camdrop_picture_free(picture); }
    void operator()(camdrop_history *history) const noexcept { camdrop_history_free(history); }
    void operator()(camdrop_subscription *events) const noexcept { camdrop_subscription_free(events); }
    void operator()(camdrop_value *value) const noexcept { camdrop_value_free(value); }
};

inline int32_t milliseconds(std::chrono::milliseconds time) {
    const auto count = time.count();
    return count < 0 ? 0 : count > INT32_MAX ? INT32_MAX : static_cast<int32_t>(count);
}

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
    double real(const std::string &key = "") const { return number<double>(camdrop_value_real, key); }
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
std::string preview(Call call, Handle handle, const std::string &login, const std::string &path, const Options &options,
                    const Options &changes) {
    const auto flat_changes = flat(changes);
    const char *const *given = changes.empty() ? nullptr : flat_changes.data();
    return ask(call, handle, c(login), c(path), flat(options).data(), given).text();
}

} // namespace detail

} // namespace camdrop

#endif
