// Part of camdrop.hpp: the server folder.
#ifndef CAMDROP_FOLDER_HPP
#define CAMDROP_FOLDER_HPP

#include "camdrop_gallery.hpp"
#include "camdrop_history.hpp"
#include "camdrop_value.hpp"

namespace camdrop {

/// A card check that runs on a thread of its own. Destroying it cancels it.
class CardCheck {
public:
    explicit CardCheck(detail::Owned<camdrop_card_check> check) : check_(std::move(check)) {}

    Value progress() const { return detail::ask(camdrop_card_check_progress, check_.get()); }
    /// Waits for the verdict. Only its "passed" says that the card may be formatted.
    Value wait() const { return detail::ask(camdrop_card_check_wait, check_.get(), CAMDROP_WAIT_FOREVER); }
    /// False while it still runs.
    bool wait(Value &verdict, std::chrono::milliseconds timeout) const {
        auto found = detail::make<camdrop_value>(camdrop_card_check_wait, check_.get(), detail::milliseconds(timeout));
        if (!found) return false;
        verdict = Value(std::move(found));
        return true;
    }
    void cancel() { detail::check(camdrop_card_check_cancel(check_.get())); }

private:
    detail::Owned<camdrop_card_check> check_;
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
    std::string preview(Text login, Text path, const Options &options = {}, const Options &changes = {}) const {
        return detail::preview(camdrop_folder_preview, folder_.get(), login, path, options, changes);
    }

    Value settings() const { return ask(camdrop_settings_get); }
    /// The keys in `resets` go back to their defaults.
    void change_settings(const Options &changes, const std::vector<std::string> &resets = {}) {
        auto texts = flat(changes);
        for (Text key : resets) texts.insert(texts.end() - 1, {c(key), nullptr});
        run(camdrop_settings_change, texts.data());
    }

    List users() const { return ask(camdrop_user_list).items(); }
    Value user(Text name) const { return ask(camdrop_user_get, c(name)); }
    void add_user(Text name, const Options &changes) { run(camdrop_user_add, c(name), flat(changes).data()); }
    void clone_user(Text name, Text new_name) { run(camdrop_user_clone, c(name), c(new_name)); }
    void edit_user(Text name, const Options &changes) { run(camdrop_user_edit, c(name), flat(changes).data()); }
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
    Value draft_profile(Text name, Text adapter = "", const Options &changes = {}) const {
        return ask(camdrop_profile_draft, c(name), detail::null_if_empty(adapter), flat(changes).data());
    }
    void add_profile(Text name, Text adapter = "", const Options &changes = {}) {
        run(camdrop_profile_add, c(name), detail::null_if_empty(adapter), flat(changes).data());
    }
    void clone_profile(Text name, Text new_name) { run(camdrop_profile_clone, c(name), c(new_name)); }
    void edit_profile(Text name, const Options &changes) { run(camdrop_profile_edit, c(name), flat(changes).data()); }
    void remove_profile(Text name) { run(camdrop_profile_remove, c(name)); }
    Value send_profile(Text name, Text card, bool replace = false) const {
        return ask(camdrop_profile_send, c(name), c(card), replace);
    }

    History history(const Options &filter = {}) const {
        return History(detail::make<camdrop_history>(camdrop_history_open, folder_.get(), flat(filter).data()));
    }
    History history_after(uint64_t id) const {
        return History(detail::make<camdrop_history>(camdrop_history_open_after, folder_.get(), id));
    }
    /// Newest first. For the next page, `before` is the id of the last one.
    List history_page(const Options &filter = {}, uint64_t before = 0, uint32_t count = 100) const {
        return ask(camdrop_history_page, flat(filter).data(), before, count).items();
    }
    std::string history_csv(const Options &filter = {}) const {
        return ask(camdrop_history_csv, flat(filter).data()).text();
    }
    List cameras(const Options &filter = {}) const { return ask(camdrop_history_cameras, flat(filter).data()).items(); }
    List recent(uint32_t count) const { return ask(camdrop_history_recent, count).items(); }
    Value record(uint64_t id) const { return ask(camdrop_history_record, id); }
    List gaps(const Options &filter = {}) const { return ask(camdrop_history_gaps, flat(filter).data()).items(); }

    List jobs() const { return ask(camdrop_job_list).items(); }
    /// A null value if none runs.
    Value current_job() const { return ask(camdrop_job_current); }
    Value start_job(Text name) { return ask(camdrop_job_start, c(name)); }
    Value end_job() { return ask(camdrop_job_end); }

    /// A null `job` is the running one, and "" stands for the shots in no job.
    Value caption_template(const char *job = nullptr) const { return ask(camdrop_template_get, job); }
    Value edit_caption_template(const Options &values, const char *job = nullptr) {
        return ask(camdrop_template_edit, job, flat(values).data());
    }
    Value import_caption_template(Text path, const char *job = nullptr) {
        return ask(camdrop_template_import, job, c(path));
    }
    Value add_roster(Text path, const char *job = nullptr) { return ask(camdrop_roster_add, job, c(path)); }
    Value remove_roster(Text name, const char *job = nullptr) { return ask(camdrop_roster_remove, job, c(name)); }

    /// With the option "copies", each file must be on that many separate disks.
    CardCheck check_card(Text card, const Options &options = {}) const {
        return CardCheck(
            detail::make<camdrop_card_check>(camdrop_folder_check_card, folder_.get(), c(card), flat(options).data()));
    }
    List set_aside() const { return ask(camdrop_set_aside_list).items(); }
    std::string restore_set_aside(Text id) { return ask(camdrop_set_aside_restore, c(id)).text(); }

    List destinations() const { return ask(camdrop_destination_list).items(); }
    Value destination(Text name) const { return ask(camdrop_destination_get, c(name)); }
    void add_destination(Text name, const Options &changes) {
        run(camdrop_destination_add, c(name), flat(changes).data());
    }
    void edit_destination(Text name, const Options &changes) {
        run(camdrop_destination_edit, c(name), flat(changes).data());
    }
    void remove_destination(Text name) { run(camdrop_destination_remove, c(name)); }
    void pause_destination(Text name) { run(camdrop_destination_pause, c(name)); }
    void resume_destination(Text name) { run(camdrop_destination_resume, c(name)); }
    void retry_destination(Text name) { run(camdrop_destination_retry, c(name)); }
    std::string test_destination(Text name) const { return ask(camdrop_destination_test, c(name)).text(); }
    /// Null if it is trusted, or there is none.
    Value untrusted_certificate(Text name) const { return ask(camdrop_destination_untrusted_certificate, c(name)); }
    Value fill_destination(Text name, const Options &filter = {}, bool again = false) {
        return ask(camdrop_destination_fill, c(name), flat(filter).data(), again);
    }
    Value outbox() const { return ask(camdrop_folder_outbox); }
    /// An empty `destination` is every one.
    List owed(Text destination = "", uint32_t limit = 100) const {
        return ask(camdrop_outbox_owed, detail::null_if_empty(destination), limit).items();
    }
    /// An empty `id` is every undeliverable file.
    int64_t dismiss(Text destination = "", Text id = "") {
        return ask(camdrop_outbox_dismiss, detail::null_if_empty(destination), detail::null_if_empty(id)).integer();
    }
    void deliver_waiting() { run(camdrop_outbox_deliver); }

    Gallery gallery() const { return Gallery(detail::make<camdrop_gallery>(camdrop_gallery_open, folder_.get())); }
    List links() const { return ask(camdrop_link_list).items(); }
    Value add_link(Text name, const Options &options = {}) {
        return ask(camdrop_link_add, c(name), flat(options).data());
    }
    Value edit_link(Text name, const Options &options) { return ask(camdrop_link_edit, c(name), flat(options).data()); }
    void remove_link(Text name) { run(camdrop_link_remove, c(name)); }

    Value guide(Text maker, const Options &options = {}) const {
        return ask(camdrop_folder_guide, c(maker), flat(options).data());
    }

    Value find_remote_console() const { return ask(camdrop_remote_console_find); }
    std::string request_remote_console(Text method, Text route) const {
        return ask(camdrop_remote_console_request, c(method), c(route)).text();
    }

private:
    static const char *c(Text text) { return detail::c(text); }
    static std::vector<const char *> flat(const Options &pairs) { return detail::flat(pairs); }
    template <class Call, class... Arguments> Value ask(Call call, Arguments... arguments) const {
        return detail::ask(call, folder_.get(), arguments...);
    }
    template <class Call, class... Arguments> void run(Call call, Arguments... arguments) const {
        detail::check(call(folder_.get(), arguments...));
    }

    detail::Owned<camdrop_folder> folder_;
};

} // namespace camdrop

#endif
