/* Makes the user jane in a new server folder, drops whoever gets her password wrong, and ends after one camera. */
#include <camdrop.h>
#include <stdio.h>
#include <stdlib.h>

static void check(camdrop_result result) {
    char message[1024];
    if (result == CAMDROP_OK) return;
    camdrop_error_message(message, sizeof message, NULL);
    fprintf(stderr, "%s\n", message);
    exit(1);
}

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "camdrop-example";
    const char *settings[] = {"listen", "127.0.0.1:0", "passive_ports", "0", NULL};
    const char *jane[] = {"password", "secret", "prefix", "%user%_", NULL};
    camdrop_folder *folder;
    camdrop_server *server;
    camdrop_subscription *events;
    camdrop_status status = {.size = sizeof status};
    camdrop_event event = {.size = sizeof event};
    uint64_t camera = 0;

    check(camdrop_folder_open(path, &folder));
    check(camdrop_settings_change(folder, settings));
    check(camdrop_user_add(folder, "jane", jane));
    check(camdrop_server_open(path, &server));
    check(camdrop_server_subscribe(server, &events));
    check(camdrop_server_status(server, &status, NULL));
    printf("port %u\n", (unsigned)status.port);

    do {
        camdrop_value *details;
        char stored[4096];
        fflush(stdout);
        check(camdrop_subscription_wait(events, CAMDROP_WAIT_FOREVER, &event, &details));
        /* It fails only if the client has left already. */
        if (event.kind == CAMDROP_EVENT_LOGIN_REFUSED && !camdrop_server_drop_session(server, event.session))
            printf("dropped %lu\n", (unsigned long)event.session);
        if (event.kind == CAMDROP_EVENT_STORED) {
            check(camdrop_value_text(details, "path", stored, sizeof stored, NULL));
            printf("stored %s\n", stored);
            camera = event.session;
        }
        camdrop_value_free(details);
    } while (event.kind != CAMDROP_EVENT_DISCONNECTED || event.session != camera);

    check(camdrop_server_free(server));
    camdrop_subscription_free(events);
    camdrop_folder_free(folder);
    return 0;
}
