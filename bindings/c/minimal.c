/* The smallest host: serves a server folder, and prints each event until it is ended. */
#include <camdrop.h>
#include <stdio.h>

int main(int argc, char **argv) {
    camdrop_server *server;
    camdrop_subscription *events;
    camdrop_value *event;
    camdrop_status status = {.size = sizeof status};
    char line[1024];

    setvbuf(stdout, NULL, _IONBF, 0);
    if (!camdrop_server_open(argc > 1 ? argv[1] : "camdrop", &server) && !camdrop_server_subscribe(server, &events) &&
        !camdrop_server_status(server, &status, NULL) && printf("port %u\n", (unsigned)status.port))
        while (!camdrop_subscription_wait(events, CAMDROP_WAIT_FOREVER, NULL, &event)) {
            camdrop_value_text(event, "text", line, sizeof line, NULL);
            camdrop_value_free(event);
            puts(line);
        }
    camdrop_error_message(line, sizeof line, NULL);
    fprintf(stderr, "%s\n", line);
    return 1;
}
