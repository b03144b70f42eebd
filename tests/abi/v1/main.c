/* Runs every test, each in a new folder under the one that is given. */
#include "support.h"

#include <signal.h>

#define TEST(name) {#name, name}

static const struct {
    const char *name;
    void (*run)(void);
} tests[] = {
    TEST(values_are_read_by_key),
    TEST(buffers_are_never_overrun),
    TEST(structs_may_be_larger_but_not_smaller),
    TEST(the_library_describes_itself),
    TEST(users_are_edited),
    TEST(hosts_and_settings_are_edited),
    TEST(old_files_load_without_a_server),
    TEST(profiles_reach_a_card),
    TEST(uploads_are_previewed),
    TEST(a_server_stops_and_starts),
    TEST(an_upload_is_followed_and_dropped),
    TEST(the_history_is_read),
    TEST(features_work_or_say_unsupported),
    TEST(a_callback_may_call_back),
    TEST(freeing_a_server_ends_its_threads_and_a_wait),
    TEST(each_thread_has_its_own_error),
    TEST(a_broken_pipe_raises_no_signal),
    TEST(a_hosts_signals_spoil_no_upload),
    TEST(the_log_goes_where_it_is_asked),
};

int main(int argc, char **argv) {
    CHECK(argc == 2);
    /* Whoever starts us may have set it to be ignored. */
    CHECK(signal(SIGPIPE, SIG_DFL) != SIG_ERR);
    for (size_t index = 0; index < sizeof tests / sizeof *tests; index++) {
        printf("%s\n", tests[index].name);
        fflush(stdout);
        snprintf(folder_path, sizeof folder_path, "%s/%s", argv[1], tests[index].name);
        OK(camdrop_folder_open(folder_path, &folder));
        OK(camdrop_settings_change(folder, PAIRS("listen", "127.0.0.1:0", "passive_ports", "0", "locale", "en")));
        write_file("jane.usr", "password=pw\n");
        tests[index].run();
        OK(camdrop_folder_free(folder));
    }
    ask();
    return 0;
}
