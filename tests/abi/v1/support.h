/* A host of ABI version 1. It is built from the frozen camdrop.h beside it, and run against each new library. */
#ifndef SUPPORT_H
#define SUPPORT_H
#define _POSIX_C_SOURCE 200809L

#include "camdrop.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Only a failing test waits this long. */
#define PATIENCE_MS 120000

#define CHECK(holds) ((holds) ? (void)0 : fail(__FILE__, __LINE__, #holds))
#define OK(call) CHECK((call) == CAMDROP_OK)
#define PAIRS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define WAIT_UNTIL(holds) \
    for (int waited = 0; !(holds); waited++) CHECK(waited < PATIENCE_MS), pause_a_millisecond()

void fail(const char *file, int line, const char *what);
void pause_a_millisecond(void);

/* Frees the answer before, and gives the place for the next. */
camdrop_value **ask(void);
extern camdrop_value *answer;

/* Each text lasts until the next call of the same function. */
const char *text_of(const camdrop_value *value, const char *key);
const char *error_field(void);
const char *in_folder(const char *relative);
int says(const char *key, const char *expected);
int64_t integer(const char *key);
uint32_t count(const char *key);
int has_feature(const char *name);
void write_file(const char *relative, const char *content);

/* Each test has a new one, set to loopback, with the user jane whose password is pw. */
extern camdrop_folder *folder;
extern char folder_path[512];

camdrop_status status_of(const camdrop_server *server);
/* Passes over events until one has this kind, and leaves its details in `answer`. */
camdrop_event await(const camdrop_subscription *events, int32_t kind);

int connect_to(uint32_t port);
/* Sends a line unless it is NULL, and gives the reply's code; 0 when the connection is closed. */
int command(int control, const char *line);
int log_in(const camdrop_server *server);
/* Gives the data connection. */
int begin_upload(int control, const char *name);
void upload(int control, const char *name, const char *content);
void send_text(int socket, const char *text);

void values_are_read_by_key(void);
void buffers_are_never_overrun(void);
void structs_may_be_larger_but_not_smaller(void);
void the_library_describes_itself(void);
void users_are_edited(void);
void hosts_and_settings_are_edited(void);
void old_files_load_without_a_server(void);
void profiles_reach_a_card(void);
void uploads_are_previewed(void);
void a_server_stops_and_starts(void);
void an_upload_is_followed_and_dropped(void);
void the_history_is_read(void);
void features_work_or_say_unsupported(void);
void a_callback_may_call_back(void);
void freeing_a_server_ends_its_threads_and_a_wait(void);
void each_thread_has_its_own_error(void);
void a_broken_pipe_raises_no_signal(void);
void a_hosts_signals_spoil_no_upload(void);
void the_log_goes_where_it_is_asked(void);

#endif
