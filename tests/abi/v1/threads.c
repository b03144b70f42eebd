/* The rules for threads, callbacks and signals. */
#include "support.h"

#include <dirent.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

/* Linux may list a thread for a moment after it has been joined, so callers wait for a count. */
static int entries(const char *path) {
    DIR *listing = opendir(path);
    int found = 0;
    CHECK(listing);
    while (readdir(listing)) found++;
    CHECK(!closedir(listing));
    return found;
}

struct heard {
    camdrop_server *server;
    pthread_t host_thread;
    int logins, shutdowns, events;
};

static void CAMDROP_CALL shut_down_at_a_login(void *context, const camdrop_event *event, const camdrop_value *details) {
    struct heard *heard = context;
    char user[16];
    CHECK(!pthread_equal(pthread_self(), heard->host_thread) && event->size >= sizeof *event);
    CHECK(event->log_level <= CAMDROP_LOG_INFO);
    CHECK(camdrop_server_free(heard->server) == CAMDROP_ERROR_IN_CALLBACK);
    CHECK(camdrop_server_set_callback(heard->server, CAMDROP_LOG_INFO, NULL, NULL) == CAMDROP_ERROR_IN_CALLBACK);
    CHECK(camdrop_log_set_callback(CAMDROP_LOG_INFO, NULL, NULL) == CAMDROP_ERROR_IN_CALLBACK);
    if (event->kind == CAMDROP_EVENT_LOGIN) {
        CHECK(!camdrop_value_text(details, "user", user, sizeof user, NULL) && !strcmp(user, "jane"));
        /* It waits for the very session that the event is about. */
        OK(camdrop_server_shutdown(heard->server));
        heard->logins++;
    }
    if (event->kind == CAMDROP_EVENT_SHUT_DOWN) heard->shutdowns += !status_of(heard->server).running;
}

static void CAMDROP_CALL count_events(void *context, const camdrop_event *event, const camdrop_value *details) {
    ((struct heard *)context)->events += event->kind == CAMDROP_EVENT_STOPPED && details;
}

void a_callback_may_call_back(void) {
    struct heard heard = {.host_thread = pthread_self()};
    camdrop_subscription *events;
    int control;
    OK(camdrop_server_open(folder_path, &heard.server));
    CHECK(camdrop_server_set_callback(heard.server, 6, count_events, &heard) == CAMDROP_ERROR_ARGUMENT);
    OK(camdrop_server_set_callback(heard.server, CAMDROP_LOG_TRACE, count_events, &heard));
    OK(camdrop_server_stop(heard.server));
    OK(camdrop_server_set_callback(heard.server, CAMDROP_LOG_INFO, shut_down_at_a_login, &heard));
    CHECK(heard.events == 1);

    OK(camdrop_server_subscribe(heard.server, &events));
    OK(camdrop_server_start(heard.server));
    control = connect_to(status_of(heard.server).port);
    send_text(control, "USER jane\r\nPASS pw\r\n");
    await(events, CAMDROP_EVENT_SHUT_DOWN);
    OK(camdrop_server_free(heard.server));
    CHECK(heard.logins == 1 && heard.shutdowns == 1 && heard.events == 1 && !close(control));
    OK(camdrop_subscription_free(events));
}

static void *wait_to_the_end(void *events) {
    camdrop_event event = {.size = sizeof event};
    camdrop_result result;
    while ((result = camdrop_subscription_wait(events, CAMDROP_WAIT_FOREVER, &event, NULL)) == CAMDROP_OK) continue;
    CHECK(result == CAMDROP_END);
    return event.kind == CAMDROP_EVENT_SHUT_DOWN ? events : NULL;
}

static int named_threads(void) {
    DIR *listing = opendir("/proc/self/task");
    struct dirent *entry;
    int found = 0;
    CHECK(listing);
    while ((entry = readdir(listing))) {
        char path[300], name[32] = "";
        FILE *file;
        snprintf(path, sizeof path, "/proc/self/task/%s/comm", entry->d_name);
        if (!(file = fopen(path, "r"))) continue;
        found += fgets(name, sizeof name, file) && !strncmp(name, "camdrop-", 8);
        fclose(file);
    }
    CHECK(!closedir(listing));
    return found;
}

void freeing_a_server_ends_its_threads_and_a_wait(void) {
    struct heard heard = {0};
    camdrop_subscription *events, *closed;
    pthread_t waiter, closed_waiter;
    void *saw_shutdown;
    int threads, descriptors, control, data;
    WAIT_UNTIL(named_threads() == 0);
    threads = entries("/proc/self/task");
    descriptors = entries("/proc/self/fd");

    OK(camdrop_settings_change(folder, PAIRS("mirror", "Mirror", "on_stored", "/bin/true")));
    OK(camdrop_server_open(folder_path, &heard.server));
    if (has_feature("console")) OK(camdrop_console_start(heard.server, "127.0.0.1:0"));
    OK(camdrop_server_set_callback(heard.server, CAMDROP_LOG_TRACE, count_events, &heard));
    OK(camdrop_server_subscribe(heard.server, &events));
    OK(camdrop_server_subscribe(heard.server, &closed));
    CHECK(!pthread_create(&waiter, NULL, wait_to_the_end, events));
    CHECK(!pthread_create(&closed_waiter, NULL, wait_to_the_end, closed));
    control = log_in(heard.server);
    upload(control, "DSC_0001.NEF", "whole");
    data = begin_upload(control, "DSC_0002.NEF");
    send_text(data, "half");
    WAIT_UNTIL(named_threads() >= 3);

    OK(camdrop_subscription_close(closed));
    CHECK(!pthread_join(closed_waiter, &saw_shutdown) && !saw_shutdown);
    OK(camdrop_server_free(heard.server));
    CHECK(!close(control) && !close(data) && entries("/proc/self/fd") == descriptors);
    CHECK(!pthread_join(waiter, &saw_shutdown) && saw_shutdown);
    WAIT_UNTIL(entries("/proc/self/task") <= threads);
    OK(camdrop_subscription_free(events));
    OK(camdrop_subscription_free(closed));
}

static void *fail_and_edit(void *key) {
    char field[32];
    for (int round = 0; round < 5; round++) {
        CHECK(camdrop_user_edit(folder, "jane", PAIRS(key, "maybe")) == CAMDROP_ERROR_INVALID);
        OK(camdrop_settings_change(folder, PAIRS(strcmp(key, "log") ? "root" : "failover", key)));
        CHECK(!camdrop_error_field(field, sizeof field, NULL) && !strcmp(field, key));
    }
    return NULL;
}

void each_thread_has_its_own_error(void) {
    pthread_t other;
    CHECK(!pthread_create(&other, NULL, fail_and_edit, "log"));
    fail_and_edit("resume");
    CHECK(!pthread_join(other, NULL));
    CHECK(!camdrop_settings_get(folder, ask()) && says("root", "resume") && says("failover", "log"));
}

/* The first reply to a closed socket earns a reset, and the second is a broken pipe. */
void a_broken_pipe_raises_no_signal(void) {
    camdrop_server *server;
    camdrop_subscription *events;
    struct sigaction action;
    int control;
    OK(camdrop_server_open(folder_path, &server));
    OK(camdrop_server_subscribe(server, &events));
    control = connect_to(status_of(server).port);
    CHECK(command(control, NULL) == 220 && command(control, "USER jane") == 331);
    /* The delay after a wrong password holds the replies back until we have gone. */
    send_text(control, "PASS wrong\r\nNOOP\r\nNOOP\r\nNOOP\r\n");
    CHECK(!close(control));
    await(events, CAMDROP_EVENT_LOGIN_REFUSED);
    await(events, CAMDROP_EVENT_DISCONNECTED);
    CHECK(!sigaction(SIGPIPE, NULL, &action) && action.sa_handler == SIG_DFL);
    OK(camdrop_server_free(server));
    OK(camdrop_subscription_free(events));
}

static volatile sig_atomic_t signals_taken;

static void take_signal(int number) { signals_taken += number == SIGUSR1; }

/* The host's own thread blocks the signal, so each one breaks into a wait of the library. */
static void interrupt_every_thread(void) {
    DIR *listing = opendir("/proc/self/task");
    struct dirent *entry;
    CHECK(listing);
    while ((entry = readdir(listing))) {
        int thread = atoi(entry->d_name), before = signals_taken;
        /* Linux offers a signal first to the thread that is named. */
        if (thread && !kill(thread, SIGUSR1)) WAIT_UNTIL(signals_taken != before);
    }
    CHECK(!closedir(listing));
}

void a_hosts_signals_spoil_no_upload(void) {
    struct sigaction without_restart = {.sa_handler = take_signal};
    camdrop_server *server;
    camdrop_subscription *events;
    sigset_t blocked;
    int control, data;
    CHECK(!sigaction(SIGUSR1, &without_restart, NULL) && !sigemptyset(&blocked) && !sigaddset(&blocked, SIGUSR1));
    OK(camdrop_server_open(folder_path, &server));
    OK(camdrop_server_subscribe(server, &events));
    CHECK(!pthread_sigmask(SIG_BLOCK, &blocked, NULL));
    control = log_in(server);
    interrupt_every_thread();
    data = begin_upload(control, "DSC_0001.NEF");
    send_text(data, "first");
    interrupt_every_thread();
    send_text(data, "second");
    CHECK(!close(data) && command(control, NULL) == 226);
    await(events, CAMDROP_EVENT_STORED);
    CHECK(integer("size") == 11 && signals_taken >= 4 && !close(control) && !close(log_in(server)));
    OK(camdrop_server_free(server));
    OK(camdrop_subscription_free(events));
    CHECK(!pthread_sigmask(SIG_UNBLOCK, &blocked, NULL));
}

static void CAMDROP_CALL count_starts(void *starts, int32_t log_level, const char *text) {
    camdrop_value *users;
    CHECK(camdrop_user_list(folder, &users) == CAMDROP_ERROR_IN_CALLBACK && log_level <= CAMDROP_LOG_INFO);
    *(int *)starts += strstr(text, "listening on 127.0.0.1") != NULL;
}

void the_log_goes_where_it_is_asked(void) {
    camdrop_server *server;
    int starts = 0;
    CHECK(camdrop_log_set_callback(0, count_starts, &starts) == CAMDROP_ERROR_ARGUMENT);
    OK(camdrop_log_set_callback(CAMDROP_LOG_INFO, count_starts, &starts));
    OK(camdrop_server_open(folder_path, &server));
    CHECK(!close(log_in(server)) && !camdrop_server_shutdown(server) && starts == 1);
    OK(camdrop_log_set_callback(CAMDROP_LOG_WARN, count_starts, &starts));
    CHECK(!camdrop_server_start(server) && !camdrop_server_stop(server) && starts == 1);
    OK(camdrop_log_set_callback(CAMDROP_LOG_INFO, NULL, NULL));
    CHECK(!camdrop_server_start(server) && starts == 1);
    OK(camdrop_server_free(server));
}
