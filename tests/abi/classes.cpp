// What the C++ header adds to the C calls: ownership, exceptions and conversions.
#include <camdrop.hpp>

#include <cassert>
#include <cstdlib>
#include <iostream>
#include <thread>

using Wait = camdrop::Subscription::Wait;

template <class Action> static camdrop::Error thrown_by(Action action) {
    try {
        action();
    } catch (const camdrop::Error &error) {
        return error;
    }
    throw std::logic_error("nothing was thrown");
}

static void edits_are_converted(camdrop::ServerFolder &folder) {
    folder.add_user("jane", {{"password", "pw"}, {"home", std::string(300, 'h')}});
    folder.clone_user("jane", "jim");
    folder.edit_user("jim", {{"home", "Z\xc3\xbcrich"}, {"overwrite", "true"}});
    // An item keeps its list alive.
    const camdrop::Value jim = folder.users().at(1);
    assert(jim.text("home") == "Z\xc3\xbcrich" && jim.boolean("overwrite") && jim.json("name") == "\"jim\"");
    assert(folder.user("jane").text("home").size() == 300 && jim.keys() == camdrop::user_defaults().keys());
    assert(folder.preview("jim", "a.jpg", {{"user", "jim"}}, {{"home", "x"}}) == folder.path() + "/Images/x/a.jpg");

    folder.change_settings({{"root", "Job"}, {"mirror", "Copy"}});
    folder.change_settings({{"sync", "false"}}, {"root", "mirror"});
    assert(folder.settings().text("root") == "Images" && folder.settings().is_null("mirror"));

    folder.add_host("Left", "10.0.0.1");
    folder.edit_host("Left", "", "10.0.0.2");
    assert(folder.hosts().at(0).json() == R"({"address":"10.0.0.2","name":"Left"})");
    folder.add_profile("hall", "127.0.0.1", {{"login", "jim"}, {"password", "pw"}});
    assert(folder.profile("hall", true).text("password") == "pw" && folder.profile("hall").boolean("has_password"));

    camdrop::Value record;
    assert(!folder.history({{"day", "today"}}).next(record));
    assert(camdrop::Thumbnail::read(folder.path() + "/jim.usr").jpeg.empty());
}

static void errors_are_thrown(camdrop::ServerFolder &folder) {
    const camdrop::Error error = thrown_by([&] { folder.edit_user("jim", {{"log", "maybe"}}); });
    assert(error.code() == CAMDROP_ERROR_INVALID && error.field() == "log");
    assert(std::string(error.what()).find("true or false") != std::string::npos);
    assert(thrown_by([&] { folder.user(std::string("jim\0x", 5)); }).code() == CAMDROP_ERROR_ARGUMENT);
    assert(thrown_by([&] { folder.settings().text("nothing"); }).code() == CAMDROP_ERROR_NOT_FOUND);
    assert(thrown_by([] { camdrop::Value().text(); }).code() == CAMDROP_ERROR_ARGUMENT);
}

static void callbacks_and_subscriptions_hear_the_end(const std::string &path) {
    std::unique_ptr<camdrop::Server> owner(new camdrop::Server(path));
    camdrop::Server &server = *owner;
    camdrop::Subscription events = server.subscribe();
    camdrop::Event event;
    assert(events.wait(event, std::chrono::milliseconds(1)) == Wait::timeout && !server.drop_session(7));

    std::string heard;
    server.set_callback([&](const camdrop::Event &next) {
        heard += next.details.text("kind") + (server.status().boolean("running") ? "! " : " ");
    });
    std::thread waiter([&] {
        while (events.next(event)) continue;
    });
    owner.reset();
    waiter.join();
    assert(heard == "stopped shut_down " && event.kind == CAMDROP_EVENT_SHUT_DOWN);
    assert(events.wait(event, std::chrono::hours(1000000)) == Wait::end);
}

static void options_take_booleans_and_numbers(camdrop::ServerFolder &folder) {
    folder.change_settings({{"sync", true}, {"max_sessions", 7}, {"mirror", "Copy"}, {"passive_ports", 0}});
    assert(folder.settings().boolean("sync") && folder.settings().integer("max_sessions") == 7);
    folder.edit_user("jim", {{"overwrite", false}});
    assert(!folder.user("jim").boolean("overwrite"));
    const camdrop::Pairs pairs{{"home", "%user%"}};
    folder.edit_user("jane", pairs);
    folder.change_settings({}, {"mirror"});
}

static void copies_of_events_last_and_exceptions_do_not_end_the_process(camdrop::ServerFolder &folder) {
    std::vector<camdrop::Event> kept;
    int errors = 0;
    {
        camdrop::Server server(folder);
        const auto keep_and_throw = [&](const camdrop::Event &event) {
            kept.push_back(event);
            throw std::runtime_error("on purpose");
        };
        server.set_callback(keep_and_throw);
        server.stop();
        server.set_callback_all(keep_and_throw, CAMDROP_LOG_TRACE, [&](std::exception_ptr) { errors++; });
        server.folder().start_job("Derby");
    }
    assert(kept.size() == 3 && errors == 2 && kept[0].details.text("kind") == "stopped");
    assert(kept[1].kind == CAMDROP_EVENT_CHANGED && kept[1].details.text("what") == "jobs");
}

static void a_shot_is_found_and_shown(camdrop::ServerFolder &folder, const std::string &raw) {
    camdrop::Server server(folder);
    const std::string url = "ftp://jane:pw@127.0.0.1:" + server.status().text("port") + "/";
    assert(std::system(("curl -sS --noproxy '*' -T '" + raw + "' " + url).c_str()) == 0);
    camdrop::Gallery gallery = server.gallery();
    int records = 0;
    for (const camdrop::Value &record : folder.history({{"day", "today"}})) {
        const auto id = static_cast<uint64_t>(record.integer("id"));
        assert(gallery.picture(id).width == 1800 && gallery.exposure(id).real("aperture") > 2.79);
        const std::string shot = gallery.shot_of(id).text("id");
        assert(gallery.rate(shot, 3).integer("rating") == 3 && gallery.position(shot, {{"min_rating", 4}}) == -1);
        records++;
    }
    assert(records == 1 && camdrop::Picture::read(raw, CAMDROP_SIZE_TILE).jpeg.at(1) == 0xD8);
    assert(thrown_by([&] { camdrop::exposure(raw).integer("aperture"); }).code() == CAMDROP_ERROR_INVALID);
    const std::string card = raw.substr(0, raw.rfind('/'));
    assert(server.check_card(card, {{"allow_moved", false}}).wait().boolean("passed"));
    assert(!server.check_card(card, {{"copies", "2"}}).wait().boolean("passed"));
    assert(folder.history_page({{"job", "Derby"}}).size() == 1 && folder.owed().empty());
    const camdrop::Value link = folder.add_link("Client", {{"can_rate", true}});
    assert(link.boolean("can_rate") && gallery.for_link(link.text("token")).shots().integer("total") == 1);
    assert(folder.edit_link("Client", {{"can_pick", true}}).boolean("can_pick"));
    const std::string first = gallery.shots().text("shots.0.id");
    assert(gallery.all_shots({{"job", "Derby"}}).begin()->text("id") == first);
    assert(gallery.for_link(link.text("token")).set_favourite(first).boolean("favourite"));
    assert(gallery.write_zip(server.status().text("root") + ".zip", {{"favourites", "Client"}}).integer("files") == 1);
    assert(gallery.shift_clock("Derby", gallery.clocks("Derby").at(0).text("camera"), -90).at(0).integer("shift") == -90);
    assert(gallery.mark({first}, {{"label", "red"}}).at(0).text("marks.label") == "red");
    assert(gallery.undo().size() == 1 && gallery.shots({{"label", "red"}}).integer("total") == 0);
    assert(gallery.set_caption({first}, {{"caption", "A goal."}}).size() == 1);
    assert(gallery.caption(first).text("fields.caption") == "A goal.");
}

int main(int, char **argv) {
    camdrop::ServerFolder folder(argv[1]);
    folder.change_settings({{"listen", "127.0.0.1:0"}});
    edits_are_converted(folder);
    errors_are_thrown(folder);
    callbacks_and_subscriptions_hear_the_end(folder.path());
    options_take_booleans_and_numbers(folder);
    copies_of_events_last_and_exceptions_do_not_end_the_process(folder);
    a_shot_is_found_and_shown(folder, argv[2]);
    std::cout << "passed\n";
}
