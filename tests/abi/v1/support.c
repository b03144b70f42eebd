#include "support.h"

#include <arpa/inet.h>
#include <errno.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

camdrop_value *answer;
camdrop_folder *folder;
char folder_path[512];
static char reply[512];

void fail(const char *file, int line, const char *what) {
    char message[512];
    camdrop_error_message(message, sizeof message, NULL);
    fprintf(stderr, "%s:%d: %s\nlast error: %s\nlast reply: %s\n", file, line, what, message, reply);
    _exit(1);
}

void pause_a_millisecond(void) { nanosleep(&(struct timespec){0, 1000000}, NULL); }

camdrop_value **ask(void) {
    OK(camdrop_value_free(answer));
    answer = NULL;
    return &answer;
}

const char *text_of(const camdrop_value *value, const char *key) {
    static char text[4096];
    OK(camdrop_value_text(value, key, text, sizeof text, NULL));
    return text;
}

const char *error_field(void) {
    static char field[64];
    OK(camdrop_error_field(field, sizeof field, NULL));
    return field;
}

const char *in_folder(const char *relative) {
    static char path[1024];
    snprintf(path, sizeof path, "%s/%s", folder_path, relative);
    return path;
}

int says(const char *key, const char *expected) {
    if (!strcmp(text_of(answer, key), expected)) return 1;
    fprintf(stderr, "\"%s\" is \"%s\"\n", key, text_of(answer, key));
    return 0;
}

int64_t integer(const char *key) {
    int64_t found;
    OK(camdrop_value_integer(answer, key, &found));
    return found;
}

uint32_t count(const char *key) {
    uint32_t found;
    OK(camdrop_value_count(answer, key, &found));
    return found;
}

int has_feature(const char *name) {
    OK(camdrop_library_info(ask()));
    return integer(name) != 0;
}

void write_file(const char *relative, const char *content) {
    FILE *file = fopen(in_folder(relative), "w");
    CHECK(file && fputs(content, file) >= 0 && !fclose(file));
}

camdrop_status status_of(const camdrop_server *server) {
    camdrop_status status = {.size = sizeof status};
    OK(camdrop_server_status(server, &status, NULL));
    return status;
}

camdrop_event await(const camdrop_subscription *events, int32_t kind) {
    camdrop_event event = {.size = sizeof event};
    while (event.kind != kind) OK(camdrop_subscription_wait(events, PATIENCE_MS, &event, ask()));
    return event;
}

int connect_to(uint32_t port) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port)};
    struct timeval patience = {PATIENCE_MS / 1000, 0};
    int client = socket(AF_INET, SOCK_STREAM, 0);
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    CHECK(!setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience));
    CHECK(!connect(client, (struct sockaddr *)&address, sizeof address));
    return client;
}

void send_text(int socket, const char *text) {
    CHECK(send(socket, text, strlen(text), MSG_NOSIGNAL) == (ssize_t)strlen(text));
}

int command(int control, const char *line) {
    size_t length = 0;
    if (line) {
        snprintf(reply, sizeof reply, "%s\r\n", line);
        send_text(control, reply);
    }
    memset(reply, 0, sizeof reply);
    while (length < sizeof reply - 1 && !strchr(reply, '\n')) {
        ssize_t got = recv(control, reply + length, 1, 0);
        /* A socket with a timeout is never restarted, and the end of an on_stored program raises SIGCHLD. */
        if (got < 0 && errno == EINTR) continue;
        CHECK(got >= 0);
        if (!got) return 0;
        length++;
    }
    return atoi(reply);
}

int log_in(const camdrop_server *server) {
    int control = connect_to(status_of(server).port);
    CHECK(command(control, NULL) == 220 && command(control, "USER jane") == 331 && command(control, "PASS pw") == 230);
    return control;
}

int begin_upload(int control, const char *name) {
    char line[256];
    int data;
    CHECK(command(control, "EPSV") == 229);
    data = connect_to((uint32_t)atoi(strstr(reply, "|||") + 3));
    snprintf(line, sizeof line, "STOR %s", name);
    CHECK(command(control, line) == 150);
    return data;
}

void upload(int control, const char *name, const char *content) {
    int data = begin_upload(control, name);
    send_text(data, content);
    CHECK(!close(data) && command(control, NULL) == 226);
}
