// Makes the user jane in a new server folder, drops whoever gets her password wrong, and ends after one camera.
#include <camdrop.hpp>
#include <iostream>

int main(int argc, char **argv) try {
    camdrop::ServerFolder folder(argc > 1 ? argv[1] : "camdrop-example");
    folder.change_settings({{"listen", "127.0.0.1:0"}, {"passive_ports", "0"}});
    folder.add_user("jane", {{"password", "secret"}, {"prefix", "%user%_"}});

    camdrop::Server server(folder);
    camdrop::Subscription events = server.subscribe();
    std::cout << "port " << server.status().integer("port") << std::endl;

    uint64_t camera = 0;
    for (camdrop::Event event; events.next(event);) {
        if (event.kind == CAMDROP_EVENT_LOGIN_REFUSED && server.drop_session(event.session)) {
            std::cout << "dropped " << event.session << std::endl;
        } else if (event.kind == CAMDROP_EVENT_STORED) {
            std::cout << "stored " << event.details.text("path") << std::endl;
            camera = event.session;
        } else if (event.kind == CAMDROP_EVENT_DISCONNECTED && event.session == camera) {
            break;
        }
    }
} catch (const camdrop::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
