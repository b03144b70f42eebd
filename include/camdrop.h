/*
 * camdrop: the upload-only FTP server for cameras. C99 and C++11. Made from src/ffi/ by build.rs; do not edit.
 *
 * Results   Each call gives a camdrop_result: 0 is success, and below 0 is an error, whose text is in
 *           camdrop_error_message. When a call does not succeed, the handle that it was to give is NULL.
 * Pointers  None may be NULL unless the call says so. Each *_free takes NULL, and does nothing.
 * Text      UTF-8 that ends in a zero, paths too. It comes out through `buffer`, `capacity` and `length`: `length`
 *           (may be NULL) gets the bytes of the whole text without its zero. If that does not fit, the buffer gets
 *           the whole characters that do and the result is CAMDROP_ERROR_BUFFER. With a capacity of 0 the buffer may
 *           be NULL.
 * Pairs     `changes`, `options` and `filter` are arrays of key, value, key, value, ... that end in a NULL key.
 *           NULL is an empty array.
 * Values    Lists and records come as a camdrop_value, with the keys of the command line's JSON.
 * Structs   Set `size` to the struct's sizeof. Later releases add members at the end only.
 * Threads   Any call may be made from any thread, and many at once. A handle must not be freed while another call
 *           uses it. A subscription and a folder outlive their server.
 * Forks     In a forked child, every handle of the parent's but a folder, a picture and a value gives
 *           CAMDROP_ERROR_FORKED. Freeing one there succeeds, and leaves the parent alone.
 */

#ifndef CAMDROP_H
#define CAMDROP_H

#include <stdint.h>

/** The calling convention of every function and callback. */
#if defined(_WIN32)
#define CAMDROP_CALL __cdecl
#else
#define CAMDROP_CALL
#endif

/** A server folder: settings, users, hosts, profiles and history. It needs no running server. */
typedef struct camdrop_folder camdrop_folder;

/** A JPEG to show, with its size and orientation. It never changes. */
typedef struct camdrop_picture camdrop_picture;

/** A list, an object, a text, a number, a boolean or null. It never changes. */
typedef struct camdrop_value camdrop_value;

/**
 * Success.
 */
#define CAMDROP_OK 0

/**
 * No event came in time.
 */
#define CAMDROP_TIMEOUT 1

/**
 * A subscription or a history has nothing more to give.
 */
#define CAMDROP_END 2

/**
 * A value, or the content of a file, is not accepted.
 */
#define CAMDROP_ERROR_INVALID -1

/**
 * No such user, host, profile, session, file or key.
 */
#define CAMDROP_ERROR_NOT_FOUND -2

/**
 * That name is taken.
 */
#define CAMDROP_ERROR_ALREADY_EXISTS -3

/**
 * The operating system refused, or a disk failed.
 */
#define CAMDROP_ERROR_IO -4

/**
 * Another program listens on the port.
 */
#define CAMDROP_ERROR_ADDRESS_IN_USE -5

/**
 * This build leaves the feature out.
 */
#define CAMDROP_ERROR_UNSUPPORTED -6

/**
 * A NULL pointer, text that is not UTF-8, an unknown constant or a wrong struct size.
 */
#define CAMDROP_ERROR_ARGUMENT -7

/**
 * The buffer is too short; `length` says how much is needed.
 */
#define CAMDROP_ERROR_BUFFER -8

/**
 * This call may not be made from this callback. Nothing was done.
 */
#define CAMDROP_ERROR_IN_CALLBACK -9

/**
 * A fault in camdrop.
 */
#define CAMDROP_ERROR_INTERNAL -10

/**
 * The handle belongs to the process that this one was forked from. Nothing was done.
 */
#define CAMDROP_ERROR_FORKED -11

/**
 * The link through which this was asked does not allow it.
 */
#define CAMDROP_ERROR_FORBIDDEN -12

/**
 * The host cancelled it.
 */
#define CAMDROP_ERROR_CANCELLED -13

/**
 * No value: a setting that is unset, a session without a transfer.
 */
#define CAMDROP_TYPE_NULL 0

/**
 * Read it with camdrop_value_integer, as 0 or 1.
 */
#define CAMDROP_TYPE_BOOLEAN 1

/**
 * Read it with camdrop_value_integer.
 */
#define CAMDROP_TYPE_INTEGER 2

/**
 * Read it with camdrop_value_text.
 */
#define CAMDROP_TYPE_TEXT 3

/**
 * Read it with camdrop_value_count and camdrop_value_item.
 */
#define CAMDROP_TYPE_LIST 4

/**
 * Read its members by their keys.
 */
#define CAMDROP_TYPE_OBJECT 5

/**
 * A number with a fraction, like an aperture. Read it with camdrop_value_real.
 */
#define CAMDROP_TYPE_REAL 6

/**
 * The server began to listen: "address".
 */
#define CAMDROP_EVENT_STARTED 1

/**
 * The server no longer listens.
 */
#define CAMDROP_EVENT_STOPPED 2

/**
 * The server has dropped everyone.
 */
#define CAMDROP_EVENT_SHUT_DOWN 3

/**
 * A client connected: "session" and "remote".
 */
#define CAMDROP_EVENT_CONNECTED 4

/**
 * A client logged in: "session", "user" and "host".
 */
#define CAMDROP_EVENT_LOGIN 5

/**
 * A login was refused, and a warning says why: "session", "user" and "host".
 */
#define CAMDROP_EVENT_LOGIN_REFUSED 6

/**
 * An upload began: "session" and "original".
 */
#define CAMDROP_EVENT_TRANSFER_STARTED 7

/**
 * More has arrived, at most four times a second for each transfer: "session" and "bytes".
 */
#define CAMDROP_EVENT_PROGRESS 8

/**
 * A complete file is at "path". It has every key of a record; see camdrop_history_next.
 */
#define CAMDROP_EVENT_STORED 9

/**
 * An upload was refused or broke off. It has every key of a record.
 */
#define CAMDROP_EVENT_FAILED 10

/**
 * A session deleted a file that it had sent. It has every key of a record.
 */
#define CAMDROP_EVENT_DELETED 11

/**
 * Uploads go to the other root from now on: "root" and "cause".
 */
#define CAMDROP_EVENT_FAILOVER 12

/**
 * Something needs the operator: "warning", as in camdrop_server_warnings.
 */
#define CAMDROP_EVENT_WARNING 13

/**
 * A client left, or was dropped: "session".
 */
#define CAMDROP_EVENT_DISCONNECTED 14

/**
 * This subscriber fell behind by "count" events. The history has every upload that it missed.
 */
#define CAMDROP_EVENT_MISSED 15

/**
 * A client's data connection is open, so no firewall is in its way: "session". Only for the calls that end in _all.
 */
#define CAMDROP_EVENT_DATA_CONNECTED 16

/**
 * Read "what" again: "settings", "users", "hosts", "profiles", "jobs", "destinations", "links" or "history". Only
 * for the calls that end in _all.
 */
#define CAMDROP_EVENT_CHANGED 17

/**
 * A shot was given stars: "shot" and "rating". Only for the calls that end in _all.
 */
#define CAMDROP_EVENT_RATED 18

/**
 * A shot's marks were changed: "shot", "marks", "before", and "by" (a link's name, or null for the owner).
 */
#define CAMDROP_EVENT_MARKED 19

/**
 * A timeout that never runs out.
 */
#define CAMDROP_WAIT_FOREVER -1

/**
 * A fault in camdrop.
 */
#define CAMDROP_LOG_ERROR 1

/**
 * Warnings, failed uploads and failover.
 */
#define CAMDROP_LOG_WARN 2

/**
 * Starts and stops, logins and stored files.
 */
#define CAMDROP_LOG_INFO 3

/**
 * Connections, and the beginning of each transfer.
 */
#define CAMDROP_LOG_DEBUG 4

/**
 * Progress.
 */
#define CAMDROP_LOG_TRACE 5

/**
 * The camera's own, of about 160 pixels. It costs no decoding.
 */
#define CAMDROP_SIZE_THUMBNAIL 1

/**
 * About 400 pixels on the long side.
 */
#define CAMDROP_SIZE_TILE 2

/**
 * 1,400 to 2,560 pixels on the long side, if the file has that many.
 */
#define CAMDROP_SIZE_SCREEN 3

/**
 * The largest that the file holds.
 */
#define CAMDROP_SIZE_FULL 4

/**
 * Grows when a release adds to this header. Nothing is ever changed or taken away.
 */
#define CAMDROP_ABI_VERSION 3

/**
 * The keys of the settings.
 */
#define CAMDROP_FIELDS_SETTINGS 1

/**
 * The keys of a user, apart from "name" and "password".
 */
#define CAMDROP_FIELDS_USER 2

/**
 * The keys of a profile, apart from "name".
 */
#define CAMDROP_FIELDS_PROFILE 3

/**
 * The keys of a destination, apart from "name".
 */
#define CAMDROP_FIELDS_DESTINATION 4

/**
 * The marks that a shot can be given.
 */
#define CAMDROP_FIELDS_MARK 5

/**
 * The keys of a filter for shots. "photo_type" is another name of "type".
 */
#define CAMDROP_FIELDS_SHOT_FILTER 6

/**
 * A card check that runs on a thread of its own.
 */
typedef struct camdrop_card_check camdrop_card_check;

/**
 * The shots of one server folder, as its owner or one link sees them. It may outlive its server.
 */
typedef struct camdrop_gallery camdrop_gallery;

/**
 * A reader of the journal, which gives its records or its shots one at a time.
 */
typedef struct camdrop_history camdrop_history;

/**
 * An FTP server for one server folder. A process can have several.
 */
typedef struct camdrop_server camdrop_server;

/**
 * A queue of one server's events.
 */
typedef struct camdrop_subscription camdrop_subscription;

/**
 * CAMDROP_OK, CAMDROP_TIMEOUT, CAMDROP_END or an error. Later releases may add errors.
 */
typedef int32_t camdrop_result;

/**
 * The numbers of a server's status.
 */
typedef struct {
  /**
   * sizeof(camdrop_status), set by the caller.
   */
  uint32_t size;
  /**
   * 1 while it listens, else 0.
   */
  int32_t running;
  /**
   * The port that it listens on, or will.
   */
  uint32_t port;
  /**
   * Connected clients.
   */
  uint32_t clients;
  /**
   * Free bytes in the root in use; -1 when that is not there.
   */
  int64_t free_space;
  /**
   * Photos not yet copied to the mirror; -1 when there is no mirror.
   */
  int64_t mirror_waiting;
  /**
   * 1 while uploads go to the failover, else 0.
   */
  int32_t failed_over;
  /**
   * 0 to 100; -1 when the machine has no battery.
   */
  int32_t battery_percent;
  /**
   * 1 when a battery is on outside power, else 0.
   */
  int32_t battery_charging;
  /**
   * Always 0. It keeps the layout the same for every compiler.
   */
  uint32_t reserved;
} camdrop_status;

/**
 * The numbers of an event. Its value has the keys of its kind, "kind" as a word, "text" (one line for a log) and
 * "time" (when it happened: local time in RFC 3339 form).
 */
typedef struct {
  /**
   * sizeof(camdrop_event), set by whoever owns the struct.
   */
  uint32_t size;
  /**
   * A CAMDROP_EVENT_*. Later releases may add kinds; pass over those that you do not know.
   */
  int32_t kind;
  /**
   * A CAMDROP_LOG_*.
   */
  int32_t log_level;
  /**
   * Always 0. It keeps the layout the same for every compiler.
   */
  uint32_t reserved;
  /**
   * The serial number of its session; 0 when it has none.
   */
  uint64_t session;
  /**
   * The bytes received, for progress and for a record; else 0.
   */
  uint64_t bytes;
} camdrop_event;

/**
 * Gets one event. Both arguments are lent for the call. It must not throw or jump out.
 */
typedef void (CAMDROP_CALL *camdrop_event_callback)(void *context, const camdrop_event *event,
    const camdrop_value *details);

/**
 * Gets one line, which is lent for the call. It must not throw or jump out.
 */
typedef void (CAMDROP_CALL *camdrop_log_callback)(void *context, int32_t log_level, const char *text);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The text of this thread's last error: its cause and, where there is one, the fix. It never holds a password.
 *
 * Only a later error on the same thread replaces it; this call and camdrop_error_field never do.
 */
camdrop_result CAMDROP_CALL camdrop_error_message(char *buffer, uint32_t capacity, uint32_t *length);

/**
 * The key or argument at fault in this thread's last error, to show it beside a form's field. Often empty.
 */
camdrop_result CAMDROP_CALL camdrop_error_field(char *buffer, uint32_t capacity, uint32_t *length);

/**
 * Gives a CAMDROP_TYPE_*.
 *
 * In each camdrop_value_* call, `key` is "" for the value itself, a member like "user", or a path through objects
 * and lists like "addresses.0.port". One that leads nowhere gives CAMDROP_ERROR_NOT_FOUND.
 */
camdrop_result CAMDROP_CALL camdrop_value_type(const camdrop_value *value, const char *key, int32_t *type);

/**
 * Gives any type as `changes` would take it back: text as it is, null as "", and the others as JSON.
 */
camdrop_result CAMDROP_CALL camdrop_value_text(const camdrop_value *value, const char *key, char *buffer,
    uint32_t capacity, uint32_t *length);

/**
 * Gives an integer, up to INT64_MAX, or a boolean as 0 or 1. Any other type is CAMDROP_ERROR_INVALID.
 */
camdrop_result CAMDROP_CALL camdrop_value_integer(const camdrop_value *value, const char *key, int64_t *integer);

/**
 * Gives a real number or an integer. Any other type is CAMDROP_ERROR_INVALID.
 */
camdrop_result CAMDROP_CALL camdrop_value_real(const camdrop_value *value, const char *key, double *real);

/**
 * Gives the number of a list's items, or of an object's members.
 */
camdrop_result CAMDROP_CALL camdrop_value_count(const camdrop_value *value, const char *key, uint32_t *count);

/**
 * Gives the key of one member of an object, to walk through keys that are not known in advance.
 */
camdrop_result CAMDROP_CALL camdrop_value_key(const camdrop_value *value, const char *key, uint32_t index,
    char *buffer, uint32_t capacity, uint32_t *length);

/**
 * Lends one item of a list. It lasts as long as `value`; do not free it.
 */
camdrop_result CAMDROP_CALL camdrop_value_item(const camdrop_value *value, const char *key, uint32_t index,
    const camdrop_value **item);

/**
 * Gives any type as JSON.
 */
camdrop_result CAMDROP_CALL camdrop_value_json(const camdrop_value *value, const char *key, char *buffer,
    uint32_t capacity, uint32_t *length);

/**
 * Gives a copy that is the caller's own, to keep what is only lent.
 */
camdrop_result CAMDROP_CALL camdrop_value_copy(const camdrop_value *value, const char *key, camdrop_value **copy);

/**
 * Frees a value. Each one that a call gives is the caller's to free, unless the call says that it is lent.
 */
camdrop_result CAMDROP_CALL camdrop_value_free(camdrop_value *value);

/**
 * Gives $CAMDROP_DIR, else "camdrop" in the user's home.
 */
camdrop_result CAMDROP_CALL camdrop_folder_default_path(camdrop_value **path);

/**
 * Names a server folder. It is made when something is first saved in it.
 *
 * Each call reads its files afresh, and each edit is atomic, is safe beside other processes and reaches a running
 * server's next login.
 */
camdrop_result CAMDROP_CALL camdrop_folder_open(const char *path, camdrop_folder **folder);

/**
 * Frees the handle. The folder stays on disk.
 */
camdrop_result CAMDROP_CALL camdrop_folder_free(camdrop_folder *folder);

/**
 * Gives its absolute path.
 */
camdrop_result CAMDROP_CALL camdrop_folder_path(const camdrop_folder *folder, camdrop_value **path);

/**
 * Gives 1 if there is any .usr file, readable or not, else 0.
 */
camdrop_result CAMDROP_CALL camdrop_folder_has_user_files(const camdrop_folder *folder, int32_t *answer);

/**
 * Reads settings.json, hosts.cfg and the .usr files, PocketITP's too, and changes none.
 *
 * The report has "settings", "users", "hosts", "has_errors" and "problems", each problem with "severity", "file",
 * "line" and "message".
 */
camdrop_result CAMDROP_CALL camdrop_folder_check(const camdrop_folder *folder, camdrop_value **report);

/**
 * Checks the configuration, port, addresses and roots, with a trial upload.
 *
 * Lists findings: "check", "severity" (null when all is well) and "message".
 */
camdrop_result CAMDROP_CALL camdrop_folder_doctor(const camdrop_folder *folder, camdrop_value **findings);

/**
 * Gives the certificate that cameras import for FTPS, in PEM form. Needs the feature "tls".
 */
camdrop_result CAMDROP_CALL camdrop_folder_root_certificate(const camdrop_folder *folder, camdrop_value **pem);

/**
 * Gives the absolute path that an upload would get if its name were free, or fails as the upload would.
 *
 * `login` is as typed into the camera, and `path` the camera's path and file name. `options` are "address" (else
 * 127.0.0.1), "date" (else today), "photo" (a file to take the photo variables from) and "root" (else the saved one).
 *
 * To show an edit before it is saved, pass the user's `changes`, else NULL. They apply to the saved user that the
 * option "user" names, or without that option to a new user named `login`.
 */
camdrop_result CAMDROP_CALL camdrop_folder_preview(const camdrop_folder *folder, const char *login, const char *path,
    const char *const *options, const char *const *changes, camdrop_value **target);

/**
 * Gives every setting by its key, with defaults filled in.
 */
camdrop_result CAMDROP_CALL camdrop_settings_get(const camdrop_folder *folder, camdrop_value **settings);

/**
 * Gives the settings of a new server folder.
 */
camdrop_result CAMDROP_CALL camdrop_settings_defaults(camdrop_value **settings);

/**
 * Sets keys, all or none. A NULL value puts a key back to its default.
 *
 * A running server uses the change from the next connection, and "listen" from its next start.
 */
camdrop_result CAMDROP_CALL camdrop_settings_change(const camdrop_folder *folder, const char *const *changes);

/**
 * Lists the users who can log in, each with "name" and the keys of CAMDROP_FIELDS_USER, and never a password.
 */
camdrop_result CAMDROP_CALL camdrop_user_list(const camdrop_folder *folder, camdrop_value **users);

/**
 * Gives one user, matched as a login is.
 */
camdrop_result CAMDROP_CALL camdrop_user_get(const camdrop_folder *folder, const char *name, camdrop_value **user);

/**
 * Gives the options that a new user starts with.
 */
camdrop_result CAMDROP_CALL camdrop_user_defaults(camdrop_value **user);

/**
 * Saves a new user. `changes` has "password", and any keys of CAMDROP_FIELDS_USER.
 */
camdrop_result CAMDROP_CALL camdrop_user_add(const camdrop_folder *folder, const char *name,
    const char *const *changes);

/**
 * Saves a copy of a user under another name, with the same password and options.
 */
camdrop_result CAMDROP_CALL camdrop_user_clone(const camdrop_folder *folder, const char *name, const char *new_name);

/**
 * Sets "name", "password" or keys of CAMDROP_FIELDS_USER, all or none. Other keys stay as they are on disk.
 */
camdrop_result CAMDROP_CALL camdrop_user_edit(const camdrop_folder *folder, const char *name,
    const char *const *changes);

/**
 * Removes a user. Photos and the transcript stay, and so do connected sessions.
 */
camdrop_result CAMDROP_CALL camdrop_user_remove(const camdrop_folder *folder, const char *name);

/**
 * Gives the file that the transcript of the user with exactly this name is written to.
 */
camdrop_result CAMDROP_CALL camdrop_user_transcript_path(const camdrop_folder *folder, const char *name,
    camdrop_value **path);

/**
 * Lists the hosts in the order of hosts.cfg: "name" and "address".
 */
camdrop_result CAMDROP_CALL camdrop_host_list(const camdrop_folder *folder, camdrop_value **hosts);

/**
 * Names a camera's address. One name may serve several addresses.
 */
camdrop_result CAMDROP_CALL camdrop_host_add(const camdrop_folder *folder, const char *name, const char *address);

/**
 * Changes the host with this name or address. `new_name` or `new_address` may be NULL, to keep it.
 */
camdrop_result CAMDROP_CALL camdrop_host_edit(const camdrop_folder *folder, const char *name_or_address,
    const char *new_name, const char *new_address);

/**
 * Removes the host with this name or address.
 */
camdrop_result CAMDROP_CALL camdrop_host_remove(const camdrop_folder *folder, const char *name_or_address);

/**
 * Opens a server folder, making it if need be, and starts unless the setting "auto_start" is false.
 *
 * Call camdrop_server_subscribe or camdrop_server_set_callback next.
 */
camdrop_result CAMDROP_CALL camdrop_server_open(const char *path, camdrop_server **server);

/**
 * Like camdrop_server_open, for a machine that nobody watches: a disk or an address that is not there yet is a
 * warning, and the server carries on when it comes. That holds for each later start, and for its console.
 */
camdrop_result CAMDROP_CALL camdrop_server_open_patiently(const char *path, camdrop_server **server);

/**
 * Shuts the server down, lets its callback take the last events, and returns once all of its threads have ended.
 *
 * Its subscriptions stay valid: a thread that waits on one gets the last events, then CAMDROP_END.
 * It may not be called from a callback.
 */
camdrop_result CAMDROP_CALL camdrop_server_free(camdrop_server *server);

/**
 * Gives a new handle to its folder, for camdrop_folder_free.
 */
camdrop_result CAMDROP_CALL camdrop_server_folder(const camdrop_server *server, camdrop_folder **folder);

/**
 * Listens for cameras. Does nothing if it does already.
 */
camdrop_result CAMDROP_CALL camdrop_server_start(const camdrop_server *server);

/**
 * Closes the listener, and lets connected sessions finish.
 */
camdrop_result CAMDROP_CALL camdrop_server_stop(const camdrop_server *server);

/**
 * Stops, drops everyone, and returns once their broken uploads are fragments. It can be started again.
 */
camdrop_result CAMDROP_CALL camdrop_server_shutdown(const camdrop_server *server);

/**
 * Gives the status as numbers, as a value, or both: either may be NULL.
 *
 * The value has "running", "port", "addresses" (a list of "adapter", "address" and "port"), "clients", "root",
 * "free_space", "failed_over", "mirror_waiting", "battery" (null, or "percent" and "charging"), "job",
 * "disk_present", "outbox_bytes" and "refusing" (null, or why uploads are being refused).
 */
camdrop_result CAMDROP_CALL camdrop_server_status(const camdrop_server *server, camdrop_status *status,
    camdrop_value **details);

/**
 * Lists the connected clients, oldest first.
 *
 * Each has "serial", "user" (null before the login), "host", "address", "port", "path", "encrypted", "last_stored"
 * and "transfer" (null, or "original", "bytes", "expected" and "bytes_per_second").
 */
camdrop_result CAMDROP_CALL camdrop_server_sessions(const camdrop_server *server, camdrop_value **sessions);

/**
 * Cuts one session at once. An upload under way is kept as a fragment.
 */
camdrop_result CAMDROP_CALL camdrop_server_drop_session(const camdrop_server *server, uint64_t serial);

/**
 * Lists the warnings whose cause may still be there, newest first: "kind", "message", "fix", "count" and "time".
 */
camdrop_result CAMDROP_CALL camdrop_server_warnings(const camdrop_server *server, camdrop_value **warnings);

/**
 * Forgets the current warnings. One whose cause remains comes back when it next happens.
 */
camdrop_result CAMDROP_CALL camdrop_server_clear_warnings(const camdrop_server *server);

/**
 * Sends uploads to the first root again. Fails, and changes nothing, if that still cannot be written.
 */
camdrop_result CAMDROP_CALL camdrop_server_reset_failover(const camdrop_server *server);

/**
 * Like camdrop_folder_preview, but under the failover while that is in use.
 */
camdrop_result CAMDROP_CALL camdrop_server_preview(const camdrop_server *server, const char *login, const char *path,
    const char *const *options, const char *const *changes, camdrop_value **target);

/**
 * Queues events from now on, after one for each current warning. A server can have many subscriptions.
 *
 * One that falls behind never slows an upload: it gets CAMDROP_EVENT_MISSED in place of what did not fit.
 * It gets the kinds up to that one only; camdrop_server_subscribe_all gets the later ones too.
 */
camdrop_result CAMDROP_CALL camdrop_server_subscribe(const camdrop_server *server, camdrop_subscription **subscription);

/**
 * Like camdrop_server_subscribe, with every kind of event, also those that later releases add.
 */
camdrop_result CAMDROP_CALL camdrop_server_subscribe_all(const camdrop_server *server,
    camdrop_subscription **subscription);

/**
 * Takes the next event as numbers, as a value, or both: either may be NULL.
 *
 * `timeout_ms` is 0 or more, or CAMDROP_WAIT_FOREVER. The result is CAMDROP_TIMEOUT when it runs out, and
 * CAMDROP_END once the server is freed or the subscription closed, and every earlier event has been taken.
 */
camdrop_result CAMDROP_CALL camdrop_subscription_wait(const camdrop_subscription *subscription, int32_t timeout_ms,
    camdrop_event *event, camdrop_value **details);

/**
 * Queues no more events, and so ends a wait on another thread.
 */
camdrop_result CAMDROP_CALL camdrop_subscription_close(const camdrop_subscription *subscription);

/**
 * Frees it. If another thread waits on it, first close it and let that wait return.
 */
camdrop_result CAMDROP_CALL camdrop_subscription_free(camdrop_subscription *subscription);

/**
 * Calls `callback` for each event that matters at least as much as `log_level`, a CAMDROP_LOG_*.
 *
 * CAMDROP_LOG_TRACE is every event; for a log of this server, print each one's "text". The calls come in order, on
 * one thread of camdrop's, and never hold an upload up. From there, any call may be made except this one,
 * camdrop_server_free and camdrop_log_set_callback.
 *
 * A server has one callback: this waits until the one before has had its last event. `callback` and `context` may
 * be NULL, for none. It gets the kinds up to CAMDROP_EVENT_MISSED only.
 */
camdrop_result CAMDROP_CALL camdrop_server_set_callback(const camdrop_server *server, int32_t log_level,
    camdrop_event_callback callback, void *context);

/**
 * Like camdrop_server_set_callback, with every kind of event, also those that later releases add.
 */
camdrop_result CAMDROP_CALL camdrop_server_set_callback_all(const camdrop_server *server, int32_t log_level,
    camdrop_event_callback callback, void *context);

/**
 * Begins to read every upload, rename and deletion that passes the filter, oldest first, in constant memory.
 *
 * `filter` has any of "day" (2003-12-20, today or yesterday), "job", "user" and "camera" (its name, address or
 * serial number).
 */
camdrop_result CAMDROP_CALL camdrop_history_open(const camdrop_folder *folder, const char *const *filter,
    camdrop_history **history);

/**
 * Begins to read every record after the one with this "id", to catch up after CAMDROP_EVENT_MISSED or a restart.
 */
camdrop_result CAMDROP_CALL camdrop_history_open_after(const camdrop_folder *folder, uint64_t id,
    camdrop_history **history);

/**
 * Gives the next record, or CAMDROP_END.
 *
 * A record has "id", "time", "session", "user", "host", "address", "login_prefix", "original", "original_name",
 * "path", "size", "duration_ms", "outcome", "is_stored", "is_new_content", "cut_off", "renamed_from", "cause", "job",
 * "shot", "make", "model", "serial", "camera_label", "captured" and "announced". "rating", "rejected" and "label" are
 * those that the file itself holds.
 */
camdrop_result CAMDROP_CALL camdrop_history_next(const camdrop_history *history, camdrop_value **record);

/**
 * Gives how many lines so far were left out because they are torn, or from a later release.
 */
camdrop_result CAMDROP_CALL camdrop_history_skipped(const camdrop_history *history, uint64_t *count);

/**
 * Frees the reader.
 */
camdrop_result CAMDROP_CALL camdrop_history_free(camdrop_history *history);

/**
 * Lists the last `count` records, newest first. Its cost does not depend on the journal's size.
 */
camdrop_result CAMDROP_CALL camdrop_history_recent(const camdrop_folder *folder, uint32_t count,
    camdrop_value **records);

/**
 * Gives the record with this "id".
 */
camdrop_result CAMDROP_CALL camdrop_history_record(const camdrop_folder *folder, uint64_t id, camdrop_value **record);

/**
 * Lists for each camera the frame numbers that never arrived. `filter` is as for camdrop_history_open.
 *
 * Each has "user", "host", "login_prefix", "lead", "first", "last", "received", "cut_off" (a list of frames),
 * "missing" (a list of "first" and "last"), "missing_names", "make", "model", "serial", "camera" (a label), "run",
 * "summary" (the sentence to show) and "incomplete": the files that never arrived whole, each with "original", "flaw",
 * "description", "size", "time" and "record".
 */
camdrop_result CAMDROP_CALL camdrop_history_gaps(const camdrop_folder *folder, const char *const *filter,
    camdrop_value **gaps);

/**
 * Lists at most `count` records that pass the filter, newest first. For the next page, pass the last one's "id" as
 * `before`; 0 begins with the newest.
 */
camdrop_result CAMDROP_CALL camdrop_history_page(const camdrop_folder *folder, const char *const *filter,
    uint64_t before, uint32_t count, camdrop_value **records);

/**
 * Lists the cameras of the records that pass the filter: "label", "host", "make", "model", "serial", and "filter",
 * which picks that camera as a filter's "camera".
 */
camdrop_result CAMDROP_CALL camdrop_history_cameras(const camdrop_folder *folder, const char *const *filter,
    camdrop_value **cameras);

/**
 * Gives the records that pass the filter as the text of a CSV file.
 */
camdrop_result CAMDROP_CALL camdrop_history_csv(const camdrop_folder *folder, const char *const *filter,
    camdrop_value **csv);

/**
 * Sends the diagnostics of the whole process to `callback`: every server's events, and details that no event has.
 *
 * This is camdrop's only global state, and there is none until this call; camdrop_server_set_callback logs one
 * server. The calls come one at a time and in order. What one of the host's own calls has to say comes on its thread,
 * before it returns. The rest comes on a thread of camdrop's, so that no upload waits for it; when 4,096 lines wait,
 * further ones are counted and dropped. Calls into camdrop from there give CAMDROP_ERROR_IN_CALLBACK.
 *
 * `callback` and `context` may be NULL, for none. Once this returns, the one before has had its last line. A forked
 * child has no callback until it sets one.
 */
camdrop_result CAMDROP_CALL camdrop_log_set_callback(int32_t log_level, camdrop_log_callback callback, void *context);

/**
 * Lists the profiles, each with "name", "cautions" and the keys of CAMDROP_FIELDS_PROFILE.
 *
 * "has_key" and "has_password" stand in for the two secrets.
 */
camdrop_result CAMDROP_CALL camdrop_profile_list(const camdrop_folder *folder, camdrop_value **profiles);

/**
 * Gives one profile. With `secrets` 1 instead of 0, it has "key" and "password" too.
 */
camdrop_result CAMDROP_CALL camdrop_profile_get(const camdrop_folder *folder, const char *name, int32_t secrets,
    camdrop_value **profile);

/**
 * Gives the profile that camdrop_profile_add would make of these arguments, and saves nothing.
 */
camdrop_result CAMDROP_CALL camdrop_profile_draft(const camdrop_folder *folder, const char *name, const char *adapter,
    const char *const *changes, camdrop_value **profile);

/**
 * Saves a new profile, filled in from an adapter (its name or address) and the settings, then from `changes`.
 *
 * A NULL `adapter` takes the only one; with several, the error's field is "adapter".
 */
camdrop_result CAMDROP_CALL camdrop_profile_add(const camdrop_folder *folder, const char *name, const char *adapter,
    const char *const *changes);

/**
 * Saves a copy of a profile under another name.
 */
camdrop_result CAMDROP_CALL camdrop_profile_clone(const camdrop_folder *folder, const char *name, const char *new_name);

/**
 * Sets "name" or keys of CAMDROP_FIELDS_PROFILE, all or none. Other keys stay as they are on disk.
 */
camdrop_result CAMDROP_CALL camdrop_profile_edit(const camdrop_folder *folder, const char *name,
    const char *const *changes);

/**
 * Removes a profile.
 */
camdrop_result CAMDROP_CALL camdrop_profile_remove(const camdrop_folder *folder, const char *name);

/**
 * Writes the set-up sheet, the root certificate and the templates to the top folder of a memory card.
 *
 * If a different file has one of those names, nothing is written and the result is CAMDROP_ERROR_ALREADY_EXISTS,
 * unless `replace` is 1 instead of 0. The report has "files", "has_secrets" and "notes".
 */
camdrop_result CAMDROP_CALL camdrop_profile_send(const camdrop_folder *folder, const char *name, const char *card,
    int32_t replace, camdrop_value **report);

/**
 * Lists a caption's fields: "key", "label", "accepts", "advanced", "limit" (the bytes that IIM holds) and
 * "separators" (what parts the items of a list).
 */
camdrop_result CAMDROP_CALL camdrop_caption_fields(camdrop_value **fields);

/**
 * Gives a job's template: "job", "fields", "creators" (by serial number), "delimiter" and "rosters", each with "name",
 * "codes" and "notes". Here and below, a NULL `job` is the running one, and an empty one is for the shots in no job.
 */
camdrop_result CAMDROP_CALL camdrop_template_get(const camdrop_folder *folder, const char *job, camdrop_value **result);

/**
 * Sets fields of a template, all or none. It also takes "creator.SERIAL", "delimiter", and "like": a job whose
 * template is copied first, or "last".
 */
camdrop_result CAMDROP_CALL camdrop_template_edit(const camdrop_folder *folder, const char *job,
    const char *const *values, camdrop_value **result);

/**
 * Replaces a template's fields with those of an XMP file or a captioned JPEG.
 */
camdrop_result CAMDROP_CALL camdrop_template_import(const camdrop_folder *folder, const char *job, const char *path,
    camdrop_value **result);

/**
 * Adds a file of code replacements to a template, in place of any roster with that file's name.
 */
camdrop_result CAMDROP_CALL camdrop_roster_add(const camdrop_folder *folder, const char *job, const char *path,
    camdrop_value **result);

/**
 * Removes a roster from a template.
 */
camdrop_result CAMDROP_CALL camdrop_roster_remove(const camdrop_folder *folder, const char *job, const char *name,
    camdrop_value **result);

/**
 * Gives what a shot would be sent with: "shot", "fields", "in_file" (the camera's), "faults" and "blanks" (by field),
 * "too_long" (the fields that IIM cuts), "pixels" (the upright width and height) and "destinations", each with "destination",
 * "is_prepared", "writes_fields", "obstacle" and "is_outdated".
 */
camdrop_result CAMDROP_CALL camdrop_gallery_caption(const camdrop_gallery *gallery, const char *id,
    camdrop_value **caption);

/**
 * Gives "delimiter", "codes" (each with its replacements) and "template" of a shot's job.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_caption_codes(const camdrop_gallery *gallery, const char *id,
    camdrop_value **codes);

/**
 * Sets caption fields and "crop" (LEFT,TOP,WIDTH,HEIGHT in fractions) on the shots whose ids `ids` has, with commas
 * between them, and lists those shots. `seen`, which may be NULL, has the values of the shots' "marks" that the caller
 * began from: if somebody has changed one since, nothing is saved and the result is CAMDROP_ERROR_ALREADY_EXISTS.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_set_caption(const camdrop_gallery *gallery, const char *ids,
    const char *const *values, const char *const *seen, camdrop_value **shots);

/**
 * Gives the JPEG that a destination would get now, with its metadata, and sends nothing. With a NULL `destination`
 * it has the fields and the crop. Keep it off a UI thread.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_prepared_copy(const camdrop_gallery *gallery, const char *id,
    const char *destination, camdrop_picture **picture);

/**
 * Like camdrop_gallery_send, even if the destination has had the shot. A new prepared copy takes the old one's place.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_send_again(const camdrop_gallery *gallery, const char *id,
    const char *destination);

/**
 * Begins to compare each file on a card with what is stored. It never writes to the card.
 *
 * `options` are "also" (one more folder to look in; it may be repeated), "allow_moved" (the history's word is enough
 * for a photo that has left its place), "import_as" (a login, as whose uploads the missing files are then stored),
 * "import_all" (every file that is not stored) and "copies" (on how many separate disks each file must be; without it,
 * the setting of that name).
 */
camdrop_result CAMDROP_CALL camdrop_folder_check_card(const camdrop_folder *folder, const char *card,
    const char *const *options, camdrop_card_check **card_check);

/**
 * Like camdrop_folder_check_card. What it imports reaches this server's subscribers and destinations at once.
 */
camdrop_result CAMDROP_CALL camdrop_server_check_card(const camdrop_server *server, const char *card,
    const char *const *options, camdrop_card_check **card_check);

/**
 * Gives "stage" (reading, comparing, searching or importing), and for that stage "files", "total_files", "bytes" and
 * "total_bytes".
 */
camdrop_result CAMDROP_CALL camdrop_card_check_progress(const camdrop_card_check *card_check, camdrop_value **progress);

/**
 * Gives the verdict, or CAMDROP_TIMEOUT while the check runs. `timeout_ms` is 0 or more, or CAMDROP_WAIT_FOREVER.
 *
 * Only "passed" says that the card may be formatted; "summary" is the sentence to show. The counts are "stored",
 * "too_few_copies", "moved", "different", "missing", "unreadable", "imported" and "not_imported". "copies" is how many
 * separate disks were asked for, "disks" on how many every file is, "mirror_lacks" how many photos the mirror lacks
 * (null without one), and "read_from_disk" false if a cache may have answered. It has "card", the lists "ignored" and
 * "remarks", and "files", each with "path", "state", "size", "copy", "note", "imported" and "disks".
 */
camdrop_result CAMDROP_CALL camdrop_card_check_wait(const camdrop_card_check *card_check, int32_t timeout_ms,
    camdrop_value **verdict);

/**
 * Ends it soon, so that a wait gives CAMDROP_ERROR_CANCELLED. What has been imported stays.
 */
camdrop_result CAMDROP_CALL camdrop_card_check_cancel(const camdrop_card_check *card_check);

/**
 * Cancels it if it still runs, and waits for its thread.
 */
camdrop_result CAMDROP_CALL camdrop_card_check_free(camdrop_card_check *card_check);

/**
 * Lists the jobs, the latest last: "name", "started", "ended" and "running".
 */
camdrop_result CAMDROP_CALL camdrop_job_list(const camdrop_folder *folder, camdrop_value **jobs);

/**
 * Gives the job that uploads go to, or null.
 */
camdrop_result CAMDROP_CALL camdrop_job_current(const camdrop_folder *folder, camdrop_value **job);

/**
 * Starts a job, or resumes the one of that name, and ends the one that ran. Cameras follow with their next upload.
 */
camdrop_result CAMDROP_CALL camdrop_job_start(const camdrop_folder *folder, const char *name, camdrop_value **job);

/**
 * Ends the job that runs, and gives it. It is an error if none does.
 */
camdrop_result CAMDROP_CALL camdrop_job_end(const camdrop_folder *folder, camdrop_value **job);

/**
 * Lists the destinations, each with "name", "kind" (folder, ftp or command), "paused" and the keys of
 * CAMDROP_FIELDS_DESTINATION. "has_password" stands in for the password.
 */
camdrop_result CAMDROP_CALL camdrop_destination_list(const camdrop_folder *folder, camdrop_value **destinations);

/**
 * Gives one destination.
 */
camdrop_result CAMDROP_CALL camdrop_destination_get(const camdrop_folder *folder, const char *name,
    camdrop_value **destination);

/**
 * Saves a new one, which is owed each photo from now on. `changes` has "to" or "run", and any other of its keys.
 */
camdrop_result CAMDROP_CALL camdrop_destination_add(const camdrop_folder *folder, const char *name,
    const char *const *changes);

/**
 * Sets keys of CAMDROP_FIELDS_DESTINATION, all or none.
 */
camdrop_result CAMDROP_CALL camdrop_destination_edit(const camdrop_folder *folder, const char *name,
    const char *const *changes);

/**
 * Removes it, and gives up what waits for it.
 */
camdrop_result CAMDROP_CALL camdrop_destination_remove(const camdrop_folder *folder, const char *name);

/**
 * Holds its deliveries back; photos still become owed. Here and below, the name "mirror" is the mirror.
 */
camdrop_result CAMDROP_CALL camdrop_destination_pause(const camdrop_folder *folder, const char *name);

/**
 * Lets its deliveries go on.
 */
camdrop_result CAMDROP_CALL camdrop_destination_resume(const camdrop_folder *folder, const char *name);

/**
 * Ends the pause after a failure, so that it is tried now.
 */
camdrop_result CAMDROP_CALL camdrop_destination_retry(const camdrop_folder *folder, const char *name);

/**
 * Tries it, which may take seconds. Gives a sentence on what was proved, or fails with the cause.
 */
camdrop_result CAMDROP_CALL camdrop_destination_test(const camdrop_folder *folder, const char *name,
    camdrop_value **proof);

/**
 * Connects to its FTPS server, and gives the "fingerprint" and "problem" of a certificate that is not trusted.
 *
 * The value is null if it is trusted, or there is none. Setting the destination's "fingerprint" trusts it.
 */
camdrop_result CAMDROP_CALL camdrop_destination_untrusted_certificate(const camdrop_folder *folder, const char *name,
    camdrop_value **certificate);

/**
 * Owes it the earlier shots that pass its rule and the filter, which is as for camdrop_gallery_shots. With `again` 1
 * instead of 0, also those that it has had.
 *
 * The report counts "queued", "already", "gone", and of those the ones that are "cut_short".
 */
camdrop_result CAMDROP_CALL camdrop_destination_fill(const camdrop_folder *folder, const char *name,
    const char *const *filter, int32_t again, camdrop_value **report);

/**
 * Reads from the disk what is owed: "held_bytes", "counting" (the numbers are not final yet), "away_queues" (those that
 * cannot be found, each with "root", "photos" and "summary"), "away" (their roots) and "destinations".
 *
 * Each of those has "name", "kind", "to", "paused", "sent", "waiting", "away" (a part of "waiting"), "waiting_bytes",
 * "undeliverable", "bytes_per_second", "sending" and "last_error".
 */
camdrop_result CAMDROP_CALL camdrop_folder_outbox(const camdrop_folder *folder, camdrop_value **outbox);

/**
 * Like camdrop_folder_outbox, from memory. This is the one to poll.
 */
camdrop_result CAMDROP_CALL camdrop_server_outbox(const camdrop_server *server, camdrop_value **outbox);

/**
 * Lists at most `limit` files that are owed, the undeliverable ones first, then the oldest. NULL is every destination.
 *
 * Each has "id", "destination", "name", "path", "size", "time", "undeliverable" and "cause".
 */
camdrop_result CAMDROP_CALL camdrop_outbox_owed(const camdrop_folder *folder, const char *destination, uint32_t limit,
    camdrop_value **files);

/**
 * Gives up the file with this "id", or for NULL all undeliverable ones, and counts them. `destination` may be NULL.
 */
camdrop_result CAMDROP_CALL camdrop_outbox_dismiss(const camdrop_folder *folder, const char *destination,
    const char *id, camdrop_value **count);

/**
 * Without a server, delivers what can be delivered now, and returns when that is done.
 */
camdrop_result CAMDROP_CALL camdrop_outbox_deliver(const camdrop_folder *folder);

/**
 * Lists the files that a client deleted or replaced, and that are kept: "id", "path", "size" and "time".
 */
camdrop_result CAMDROP_CALL camdrop_set_aside_list(const camdrop_folder *folder, camdrop_value **files);

/**
 * Puts one of those back, and gives its path. It is numbered if its name is taken.
 */
camdrop_result CAMDROP_CALL camdrop_set_aside_restore(const camdrop_folder *folder, const char *id,
    camdrop_value **path);

/**
 * Gives a folder's gallery, for use without a server.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_open(const camdrop_folder *folder, camdrop_gallery **gallery);

/**
 * Gives a new handle to a server's gallery. What is done through it reaches that server's subscribers.
 */
camdrop_result CAMDROP_CALL camdrop_server_gallery(const camdrop_server *server, camdrop_gallery **gallery);

/**
 * Gives the same gallery as the link with this token sees it, without any path, address or user.
 *
 * What the link may not see is CAMDROP_ERROR_NOT_FOUND, and what it may not do CAMDROP_ERROR_FORBIDDEN.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_for_link(const camdrop_gallery *gallery, const char *token,
    camdrop_gallery **restricted);

/**
 * Frees the handle.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_free(camdrop_gallery *gallery);

/**
 * Gives "total", and as "shots" at most `count` (and 1,000) of them, newest first, after the newest `skip`.
 *
 * `filter` has the keys of CAMDROP_FIELDS_SHOT_FILTER. "is_cut" says that the history has earlier shots than one list
 * holds. A shot is all files of one frame: "id", "name", "kinds" (like RAW+JPEG), "time", "captured", "job", "camera",
 * "rating", "marks" (by the keys of CAMDROP_FIELDS_MARK), "deliveries" (each with "destination" and "state": sent,
 * waiting or undeliverable), "picture" (the record to show; null for a clip) and "files", each with "record", "name",
 * "photo_type", "media_type", "size", "cut_off" and "path". It also has "clock_shift" (seconds to add to "captured"),
 * "favourite", "favourite_of" (the names of links) and, with the sort "bursts", "burst" (the ids that it stands for).
 */
camdrop_result CAMDROP_CALL camdrop_gallery_shots(const camdrop_gallery *gallery, const char *const *filter,
    uint32_t skip, uint32_t count, camdrop_value **page);

/**
 * Begins to read every shot that passes the filter, newest first, however many there are, in little memory.
 *
 * camdrop_history_next then gives one shot at a time, as camdrop_gallery_shots describes it, and camdrop_history_free
 * ends the reading. Any "sort" but "arrived" is CAMDROP_ERROR_INVALID.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_all_shots(const camdrop_gallery *gallery, const char *const *filter,
    camdrop_history **shots);

/**
 * Gives how many newer shots pass the filter, or null if this one does not.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_position(const camdrop_gallery *gallery, const char *const *filter,
    const char *shot, camdrop_value **position);

/**
 * Lists each "camera" among the shots that pass the filter.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_cameras(const camdrop_gallery *gallery, const char *const *filter,
    camdrop_value **cameras);

/**
 * Gives the shot with this "id".
 */
camdrop_result CAMDROP_CALL camdrop_gallery_shot(const camdrop_gallery *gallery, const char *id, camdrop_value **shot);

/**
 * Gives the shot to which the file of a record belongs.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_shot_of(const camdrop_gallery *gallery, uint64_t record,
    camdrop_value **shot);

/**
 * Gives "name", "size", "media_type" and "path" of a record's original, if that is still the file that was stored.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_file(const camdrop_gallery *gallery, uint64_t record, camdrop_value **file);

/**
 * Gives a shot 0 to 5 stars, and gives it back. Its files become owed to each destination that wants that many.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_rate(const camdrop_gallery *gallery, const char *id, int32_t rating,
    camdrop_value **shot);

/**
 * Gives the shot with this "id", or the only one with this name, such as DSC_0007.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_find(const camdrop_gallery *gallery, const char *id_or_name,
    camdrop_value **shot);

/**
 * Sets keys of CAMDROP_FIELDS_MARK on the shots whose ids `ids` has, with commas between them, all or none. Lists the
 * shots as they are now. Their files become owed to each destination whose rule they meet.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_mark(const camdrop_gallery *gallery, const char *ids,
    const char *const *marks, camdrop_value **shots);

/**
 * Takes back the last marks that the owner, or this link, has given, and lists their shots.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_undo(const camdrop_gallery *gallery, camdrop_value **shots);

/**
 * Takes back the last undo, and lists its shots.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_redo(const camdrop_gallery *gallery, camdrop_value **shots);

/**
 * Lists every change of a shot's marks, oldest first: "shot", "mark", "value", "before", "by" and "time".
 */
camdrop_result CAMDROP_CALL camdrop_gallery_mark_history(const camdrop_gallery *gallery, const char *id,
    camdrop_value **changes);

/**
 * Owes a shot's files to one destination, whatever its rule.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_send(const camdrop_gallery *gallery, const char *id,
    const char *destination);

/**
 * Writes each shot's marks into an .xmp file beside it, and never changes an original or another program's sidecar.
 *
 * The report has "written", "unchanged" and "skipped" (a list of sentences).
 */
camdrop_result CAMDROP_CALL camdrop_gallery_write_sidecars(const camdrop_gallery *gallery, const char *const *filter,
    camdrop_value **report);

/**
 * Adds a shot to the favourites of a gallery from camdrop_gallery_for_link, or with `on` 0 takes it out, and gives it
 * back. The link needs "can_pick". No mark changes; the filter's "favourites" finds them.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_set_favourite(const camdrop_gallery *gallery, const char *id, int32_t on,
    camdrop_value **shot);

/**
 * Lists the clock of each camera in a job, or with NULL among the shots of no job: "camera", "shots", "shift" (the
 * seconds added to its times) and "suggested" (the shift that the arrival of its frames shows, or null).
 */
camdrop_result CAMDROP_CALL camdrop_gallery_clocks(const camdrop_gallery *gallery, const char *job,
    camdrop_value **clocks);

/**
 * Adds `seconds` to one camera's times of capture in a job (or NULL), for the order of shots, and lists the clocks.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_shift_clock(const camdrop_gallery *gallery, const char *job,
    const char *camera, int64_t seconds, camdrop_value **clocks);

/**
 * Writes the originals of the shots that pass the filter into a new zip file. A link needs "can_download".
 *
 * The report has "files", "bytes" and "missing" (a sentence for each file that was left out).
 */
camdrop_result CAMDROP_CALL camdrop_gallery_write_zip(const camdrop_gallery *gallery, const char *const *filter,
    const char *path, camdrop_value **report);

/**
 * Gives a picture of a record's JPEG, HEIF or RAW file, at a CAMDROP_SIZE_*. Keep it off a UI thread.
 *
 * It is made at low priority, and cached. The error's text is a sentence to show in the picture's place.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_picture(const camdrop_gallery *gallery, uint64_t record, int32_t size,
    camdrop_picture **picture);

/**
 * Returns at once, and makes a new record's pictures in the background, so that they outlast a hot folder's move.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_prepare(const camdrop_gallery *gallery, uint64_t record);

/**
 * Gives a record's "summary" (one line), "iso", "lens", and as real numbers "shutter" (seconds), "aperture",
 * "focal_length" and "compensation". What the file does not say is null.
 */
camdrop_result CAMDROP_CALL camdrop_gallery_exposure(const camdrop_gallery *gallery, uint64_t record,
    camdrop_value **exposure);

/**
 * Like camdrop_gallery_picture for any file, on the calling thread and with no cache.
 */
camdrop_result CAMDROP_CALL camdrop_photo_picture(const char *path, int32_t size, camdrop_picture **picture);

/**
 * Like camdrop_gallery_exposure for any file.
 */
camdrop_result CAMDROP_CALL camdrop_photo_exposure(const char *path, camdrop_value **exposure);

/**
 * Gives "width" and "height" before any turning, "orientation" (the EXIF value, 1 to 8) and "size", in bytes.
 */
camdrop_result CAMDROP_CALL camdrop_picture_describe(const camdrop_picture *picture, camdrop_value **facts);

/**
 * Copies the JPEG, whole or not at all. It holds its orientation and colour profile, and no other metadata.
 */
camdrop_result CAMDROP_CALL camdrop_picture_jpeg(const camdrop_picture *picture, uint8_t *buffer, uint32_t capacity,
    uint32_t *length);

/**
 * Frees the picture.
 */
camdrop_result CAMDROP_CALL camdrop_picture_free(camdrop_picture *picture);

/**
 * Serves the web console in plain HTTP, until it is stopped or the server is freed. Needs the feature "console".
 *
 * `address` is ADDR:PORT, or NULL for loopback. A server folder has one console at a time. Its shutdown button does
 * what camdrop_server_shutdown does.
 */
camdrop_result CAMDROP_CALL camdrop_console_start(const camdrop_server *server, const char *address);

/**
 * Gives the console's "address" and "url", or null when it is not running. Whoever has the url controls the server.
 */
camdrop_result CAMDROP_CALL camdrop_console_get(const camdrop_server *server, camdrop_value **console);

/**
 * Stops the console, and waits for its threads. Does nothing if it is not running.
 */
camdrop_result CAMDROP_CALL camdrop_console_stop(const camdrop_server *server);

/**
 * Gives the "address" and "url" of the console that any process on this machine runs for this folder.
 */
camdrop_result CAMDROP_CALL camdrop_remote_console_find(const camdrop_folder *folder, camdrop_value **console);

/**
 * Calls one of that console's routes that takes no body, like POST /api/stop, and gives its answer as JSON text.
 */
camdrop_result CAMDROP_CALL camdrop_remote_console_request(const camdrop_folder *folder, const char *method,
    const char *route, camdrop_value **json);

/**
 * The library's CAMDROP_ABI_VERSION. It serves a host built with that version or a lower one.
 */
int32_t CAMDROP_CALL camdrop_abi_version(void);

/**
 * Gives this build's "version", and whether it has each of the features "tls", "console", "exif", "preview",
 * "prepare", "zip" and "deliver".
 */
camdrop_result CAMDROP_CALL camdrop_library_info(camdrop_value **info);

/**
 * Lists the keys of one CAMDROP_FIELDS_*, to build a form from.
 *
 * Each has "key", "label", "help", "accepts" (in words), "default", "advanced", "is_switch", "choices" (a list of
 * "value" and "label") and "type": text, switch, number, folder, file, choice, choices, secret or command.
 * "not_needed" lists when to hide it: while the key "when" has one of the values in "is".
 */
camdrop_result CAMDROP_CALL camdrop_field_list(int32_t table, camdrop_value **fields);

/**
 * Gives every word that some keys can hold, as the lists "outcomes", "severities" and "warning_kinds".
 */
camdrop_result CAMDROP_CALL camdrop_library_vocabulary(camdrop_value **vocabulary);

/**
 * Lists the usual ways to file photos: "label", and a user's "home" and "prefix".
 */
camdrop_result CAMDROP_CALL camdrop_preset_list(camdrop_value **presets);

/**
 * Lists the variables that a home or a prefix may hold: "name", without the two %, and "help".
 */
camdrop_result CAMDROP_CALL camdrop_variable_list(camdrop_value **variables);

/**
 * Lists each address of each network adapter that is up: "name", "address", "prefix_len" and "gateway".
 */
camdrop_result CAMDROP_CALL camdrop_adapter_list(camdrop_value **adapters);

/**
 * Lists the paths at which memory cards and USB sticks are mounted.
 */
camdrop_result CAMDROP_CALL camdrop_removable_volume_list(camdrop_value **volumes);

/**
 * Gives a random password that is easy to enter with a camera's dial.
 */
camdrop_result CAMDROP_CALL camdrop_password_generate(camdrop_value **password);

/**
 * Reads an address as cameras show it, like 192.168.001.020, and gives its usual form.
 */
camdrop_result CAMDROP_CALL camdrop_address_parse(const char *text, camdrop_value **address);

/**
 * Spells out control characters, so that a client's text cannot forge a line of a log.
 */
camdrop_result CAMDROP_CALL camdrop_text_printable(const char *text, camdrop_value **printable);

/**
 * Gives a byte count as people read it: "24.3 MB".
 */
camdrop_result CAMDROP_CALL camdrop_text_readable_size(uint64_t bytes, camdrop_value **text);

/**
 * Gives "JPEG", "RAW", "HEIF", "Video" or "Other", by a file name's extension.
 */
camdrop_result CAMDROP_CALL camdrop_photo_type(const char *file_name, camdrop_value **label);

/**
 * Copies the smallest JPEG embedded in a JPEG, HEIF or RAW file: at most 256 KiB, with no zero after it.
 *
 * `orientation` gets the EXIF value, 1 (upright) to 8. `length` is 0 when there is no thumbnail, as always in a
 * build without the feature "exif".
 */
camdrop_result CAMDROP_CALL camdrop_photo_thumbnail(const char *path, int32_t *orientation, uint8_t *buffer,
    uint32_t capacity, uint32_t *length);

/**
 * Lists the links: "name", "token", "created", and the options of camdrop_link_add.
 */
camdrop_result CAMDROP_CALL camdrop_link_list(const camdrop_folder *folder, camdrop_value **links);

/**
 * Saves a link, and gives it with its new token. `options` are "job", "min_rating", "can_rate", "can_download",
 * "can_pick" (it keeps favourites), "can_caption" (it captions, crops, and sends to its job's destinations),
 * "title" and "studio" (shown on its page), and "until" (its last day, as 2003-12-20).
 */
camdrop_result CAMDROP_CALL camdrop_link_add(const camdrop_folder *folder, const char *name,
    const char *const *options, camdrop_value **link);

/**
 * Changes options of a link, and gives it back. Empty text restores a default. Its token and its favourites stay.
 */
camdrop_result CAMDROP_CALL camdrop_link_edit(const camdrop_folder *folder, const char *name,
    const char *const *options, camdrop_value **link);

/**
 * Removes a link and its favourites. Its token opens nothing from now on, also in pages that are open.
 */
camdrop_result CAMDROP_CALL camdrop_link_remove(const camdrop_folder *folder, const char *name);

/**
 * Opens the running console's second listener, which takes the tokens of links alone, and gives its ADDR:PORT.
 *
 * `address` is ADDR:PORT, or NULL for every IPv4 address, on port 8022 or, if that is taken, any other.
 */
camdrop_result CAMDROP_CALL camdrop_console_share(const camdrop_server *server, const char *address,
    camdrop_value **bound);

/**
 * Gives what to send to whoever a link's token is for, or null while the console does not share.
 */
camdrop_result CAMDROP_CALL camdrop_console_share_url(const camdrop_server *server, const char *token,
    camdrop_value **url);

/**
 * Closes that listener, which ends the viewers' open pages. The links are kept.
 */
camdrop_result CAMDROP_CALL camdrop_console_stop_sharing(const camdrop_server *server);

/**
 * Lists the makers that have a guide: "name" and "label".
 */
camdrop_result CAMDROP_CALL camdrop_maker_list(camdrop_value **makers);

/**
 * Gives what to enter into a camera of one maker, in the order of its menus.
 *
 * `options` are "user", "password" (only to show it), "address" and "tls". The guide has "maker", "label", "user",
 * "tls", "port", "caveat", "addresses" (each with "address", "adapter" and "network"), "steps" (each with "title",
 * "menu", "notes" and "values", a list of "key", "label" and "value") and "silence", the likely causes when no camera
 * connects (each with "cause", "fix" and "command").
 */
camdrop_result CAMDROP_CALL camdrop_folder_guide(const camdrop_folder *folder, const char *maker,
    const char *const *options, camdrop_value **guide);

/**
 * Like camdrop_folder_guide, with the port that this server listens on.
 */
camdrop_result CAMDROP_CALL camdrop_server_guide(const camdrop_server *server, const char *maker,
    const char *const *options, camdrop_value **guide);

/**
 * Lists where a folder picker begins: "label", "path", "free_space" and "is_disk".
 */
camdrop_result CAMDROP_CALL camdrop_place_list(camdrop_value **places);

/**
 * Gives the "names" of the folders in `path`, or else in the nearest folder above it that exists.
 *
 * It has "path", "parent", "free_space" and "more" too, which is true if there were too many to list.
 */
camdrop_result CAMDROP_CALL camdrop_subfolder_list(const char *path, camdrop_value **subfolders);

/**
 * Makes a folder, and gives what camdrop_subfolder_list would give for it.
 */
camdrop_result CAMDROP_CALL camdrop_subfolder_make(const char *parent, const char *name, camdrop_value **subfolders);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CAMDROP_H */
