/* A running server. */
#include "support.h"

#include <unistd.h>

void a_server_stops_and_starts(void) {
    camdrop_server *server, *second;
    camdrop_subscription *events;
    camdrop_folder *its_folder;
    camdrop_status status;
    char listen[32];
    int control;
    OK(camdrop_settings_change(folder, PAIRS("auto_start", "false")));
    OK(camdrop_server_open(folder_path, &server));
    OK(camdrop_server_subscribe(server, &events));
    CHECK(!status_of(server).running);
    OK(camdrop_server_start(server));
    CHECK(await(events, CAMDROP_EVENT_STARTED).log_level == CAMDROP_LOG_INFO && says("kind", "started"));

    control = log_in(server);
    status = status_of(server);
    CHECK(status.running && status.clients == 1 && status.free_space > 0 && status.mirror_waiting == -1);
    OK(camdrop_server_status(server, NULL, ask()));
    CHECK(integer("addresses.0.port") == status.port && says("root", in_folder("Images")) && !status.failed_over);
    CHECK((status.battery_percent == -1) == !*text_of(answer, "battery"));
    OK(camdrop_server_reset_failover(server));
    OK(camdrop_server_preview(server, "jane", "a.jpg", NULL, NULL, ask()));
    CHECK(says("", in_folder("Images/jane/a.jpg")));

    snprintf(listen, sizeof listen, "127.0.0.1:%u", (unsigned)status.port);
    OK(camdrop_settings_change(folder, PAIRS("listen", listen, "auto_start", "true")));
    CHECK(camdrop_server_open(folder_path, &second) == CAMDROP_ERROR_ADDRESS_IN_USE && !second);

    OK(camdrop_server_stop(server));
    await(events, CAMDROP_EVENT_STOPPED);
    CHECK(command(control, "NOOP") == 200);
    OK(camdrop_server_shutdown(server));
    await(events, CAMDROP_EVENT_SHUT_DOWN);
    CHECK(status_of(server).clients == 0 && !close(control));
    CHECK(camdrop_subscription_wait(events, 1, NULL, ask()) == CAMDROP_TIMEOUT && !answer);

    OK(camdrop_server_folder(server, &its_folder));
    OK(camdrop_server_free(server));
    CHECK(!camdrop_user_list(its_folder, ask()) && count("") == 1);
    OK(camdrop_folder_free(its_folder));
    OK(camdrop_subscription_free(events));
}

void an_upload_is_followed_and_dropped(void) {
    camdrop_server *server;
    camdrop_subscription *events;
    camdrop_event event;
    int control, data;
    OK(camdrop_host_add(folder, "Cam1", "127.0.0.1"));
    OK(camdrop_server_open(folder_path, &server));
    OK(camdrop_server_subscribe(server, &events));
    control = log_in(server);
    CHECK(await(events, CAMDROP_EVENT_CONNECTED).session == 1);
    CHECK(await(events, CAMDROP_EVENT_LOGIN).session == 1 && says("user", "jane") && says("host", "Cam1"));

    upload(control, "DSC_0001.NEF", "photo");
    event = await(events, CAMDROP_EVENT_STORED);
    CHECK(event.session == 1 && event.bytes == 5 && says("path", in_folder("Images/jane/DSC_0001.NEF")));
    CHECK(says("outcome", "new") && integer("is_stored") && strstr(text_of(answer, "text"), "jane from Cam1"));
    CHECK(command(control, "DELE DSC_0001.NEF") == 250 && await(events, CAMDROP_EVENT_DELETED).session == 1);

    data = begin_upload(control, "DSC_0002.NEF");
    CHECK(await(events, CAMDROP_EVENT_TRANSFER_STARTED).session == 1 && says("original", "/DSC_0002.NEF"));
    /* Progress is told only while bytes come. */
    WAIT_UNTIL((send_text(data, "x"), !camdrop_subscription_wait(events, 0, &event, NULL)));
    CHECK(event.kind == CAMDROP_EVENT_PROGRESS && event.bytes > 0);
    CHECK(!camdrop_server_sessions(server, ask()) && count("") == 1 && integer("0.transfer.bytes") > 0);
    OK(camdrop_server_drop_session(server, (uint64_t)integer("0.serial")));
    await(events, CAMDROP_EVENT_FAILED);
    CHECK(says("path", in_folder("Images/jane/DSC_0002.NEF.part")) && !integer("is_stored"));
    CHECK(await(events, CAMDROP_EVENT_DISCONNECTED).session == 1 && !close(data) && !close(control));
    CHECK(camdrop_server_drop_session(server, 1) == CAMDROP_ERROR_NOT_FOUND);

    control = connect_to(status_of(server).port);
    send_text(control, "GET / HTTP/1.1\r\n");
    CHECK(await(events, CAMDROP_EVENT_WARNING).log_level == CAMDROP_LOG_WARN && says("warning.kind", "wrong_protocol"));
    CHECK(!camdrop_server_warnings(server, ask()) && says("0.kind", "wrong_protocol") && !close(control));
    OK(camdrop_server_clear_warnings(server));
    CHECK(!camdrop_server_warnings(server, ask()) && count("") == 0);
    OK(camdrop_server_free(server));
    OK(camdrop_subscription_free(events));
}

void the_history_is_read(void) {
    camdrop_server *server;
    camdrop_history *history;
    uint64_t id, skipped = 1;
    int control;
    OK(camdrop_server_open(folder_path, &server));
    control = log_in(server);
    upload(control, "DSC_0001.NEF", "one");
    upload(control, "DSC_0004.NEF", "four");
    OK(camdrop_server_free(server));
    CHECK(!close(control));

    OK(camdrop_history_open(folder, PAIRS("user", "JANE", "camera", "127.0.0.1"), &history));
    CHECK(!camdrop_history_next(history, ask()) && says("original_name", "DSC_0001.NEF"));
    CHECK(!camdrop_history_next(history, ask()) && integer("size") == 4 && integer("is_new_content"));
    CHECK(camdrop_history_next(history, ask()) == CAMDROP_END && !answer);
    CHECK(!camdrop_history_skipped(history, &skipped) && skipped == 0);
    OK(camdrop_history_free(history));
    OK(camdrop_history_open(folder, PAIRS("day", "2003-12-20"), &history));
    CHECK(camdrop_history_next(history, ask()) == CAMDROP_END);
    OK(camdrop_history_free(history));
    CHECK(camdrop_history_open(folder, PAIRS("day", "soon"), &history) == CAMDROP_ERROR_INVALID && !history);

    CHECK(!camdrop_history_recent(folder, 1, ask()) && count("") == 1);
    id = (uint64_t)integer("0.id");
    CHECK(!camdrop_history_record(folder, id, ask()) && says("original", "/DSC_0004.NEF"));
    CHECK(!camdrop_history_gaps(folder, NULL, ask()) && integer("0.missing.0.first") == 2);
    CHECK(integer("0.missing.0.last") == 3);
}

static void the_console_serves(const camdrop_server *server) {
    char url[256];
    CHECK(camdrop_console_start(server, "nowhere") == CAMDROP_ERROR_INVALID);
    OK(camdrop_console_start(server, "127.0.0.1:0"));
    CHECK(camdrop_console_start(server, "127.0.0.1:0") == CAMDROP_ERROR_ALREADY_EXISTS);
    OK(camdrop_console_get(server, ask()));
    OK(camdrop_value_text(answer, "url", url, sizeof url, NULL));
    CHECK(strstr(url, text_of(answer, "address")));
    CHECK(!camdrop_remote_console_find(folder, ask()) && says("url", url));
    OK(camdrop_remote_console_request(folder, "POST", "/api/stop", ask()));
    CHECK(!status_of(server).running);
    OK(camdrop_console_stop(server));
    CHECK(camdrop_remote_console_find(folder, ask()) == CAMDROP_ERROR_NOT_FOUND);
}

void features_work_or_say_unsupported(void) {
    camdrop_server *server;
    if (has_feature("tls"))
        CHECK(!camdrop_folder_root_certificate(folder, ask()) && strstr(text_of(answer, ""), "BEGIN CERTIFICATE"));
    else
        CHECK(camdrop_folder_root_certificate(folder, ask()) == CAMDROP_ERROR_UNSUPPORTED);

    OK(camdrop_server_open(folder_path, &server));
    if (has_feature("console")) {
        the_console_serves(server);
    } else {
        CHECK(camdrop_console_start(server, "127.0.0.1:0") == CAMDROP_ERROR_UNSUPPORTED);
        CHECK(camdrop_remote_console_find(folder, ask()) == CAMDROP_ERROR_UNSUPPORTED);
    }
    CHECK(!camdrop_console_get(server, ask()) && says("", ""));
    OK(camdrop_server_free(server));
}
