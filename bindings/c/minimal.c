/* The smallest host: serves the users of a server folder, and prints each event until it is ended. */
#include <camdrop.h>
#include <stdio.h>

int main(int argc, char **argv) {
    const char *settings[] = {"listen", "127.0.0.1:0", "auto_start", "false", NULL};
    const char *path = argc > 1 ? argv[1] : "camdrop-example";
    camdrop_folder *folder;
    camdrop_server *server;
    camdrop_subscription *events;
    camdrop_value *event;
    char line[1024];

    if (!camdrop_folder_open(path, &folder) && !camdrop_settings_change(folder, settings) &&
        !camdrop_server_open(path, &server) && !camdrop_server_subscribe(server, &events) &&
        !camdrop_server_start(server))
        while (!camdrop_subscription_wait(events, CAMDROP_WAIT_FOREVER, NULL, &event)) {
            camdrop_value_text(event, "text", line, sizeof line, NULL);
            camdrop_value_free(event);
            puts(line);
            fflush(stdout);
        }
    camdrop_error_message(line, sizeof line, NULL);
    fprintf(stderr, "%s\n", line);
    return 1;
}
