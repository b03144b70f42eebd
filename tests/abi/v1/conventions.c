/* Values, buffers and structs, and the calls that need no folder. */
#include "support.h"

void values_are_read_by_key(void) {
    const camdrop_value *item;
    char text[128];
    int64_t number;
    int32_t type;
    OK(camdrop_settings_change(folder, PAIRS("on_stored", "[\"a\",\"b\"]")));
    OK(camdrop_folder_check(folder, ask()));

    const char *keys[] = {"settings.mirror", "settings.sync", "settings.data_timeout", "users.0.name", "users", ""};
    const int32_t types[] = {CAMDROP_TYPE_NULL, CAMDROP_TYPE_BOOLEAN, CAMDROP_TYPE_INTEGER,
                             CAMDROP_TYPE_TEXT, CAMDROP_TYPE_LIST,    CAMDROP_TYPE_OBJECT};
    for (int index = 0; index < 6; index++)
        CHECK(!camdrop_value_type(answer, keys[index], &type) && type == types[index]);

    CHECK(says("settings.mirror", "") && says("settings.sync", "true") && says("settings.data_timeout", "60"));
    CHECK(says("settings.on_stored", "[\"a\",\"b\"]") && count("settings.on_stored") == 2);
    CHECK(integer("settings.sync") == 1 && integer("settings.data_timeout") == 60);
    CHECK(!camdrop_value_json(answer, "users.0.name", text, sizeof text, NULL) && !strcmp(text, "\"jane\""));
    CHECK(!camdrop_value_item(answer, "users", 0, &item) && !strcmp(text_of(item, "home"), "%user%"));
    for (uint32_t index = 0; index < count(""); index++) {
        OK(camdrop_value_key(answer, "", index, text, sizeof text, NULL));
        OK(camdrop_value_type(answer, text, &type));
    }

    CHECK(camdrop_value_key(answer, "", count(""), text, sizeof text, NULL) == CAMDROP_ERROR_NOT_FOUND);
    CHECK(camdrop_value_item(answer, "users", 1, &item) == CAMDROP_ERROR_NOT_FOUND && !item);
    CHECK(camdrop_value_type(answer, "users.1.name", &type) == CAMDROP_ERROR_NOT_FOUND);
    CHECK(camdrop_value_type(answer, "nothing", &type) == CAMDROP_ERROR_NOT_FOUND);
    CHECK(camdrop_value_integer(answer, "settings.root", &number) == CAMDROP_ERROR_INVALID);
    CHECK(camdrop_value_integer(answer, "settings.mirror", &number) == CAMDROP_ERROR_INVALID);
}

void buffers_are_never_overrun(void) {
    const char *fitting[] = {"", "Z", "Z", "Z\xc3\xbc", "Z\xc3\xbcr"};
    char message[256];
    uint32_t length = 0;
    OK(camdrop_text_printable("Z\xc3\xbcr", ask()));
    CHECK(camdrop_value_text(answer, "", NULL, 0, &length) == CAMDROP_ERROR_BUFFER && length == 4);
    for (uint32_t capacity = 1; capacity <= 5; capacity++) {
        char *buffer = malloc(capacity);
        camdrop_result result = camdrop_value_text(answer, "", buffer, capacity, &length);
        CHECK(result == (capacity == 5 ? CAMDROP_OK : CAMDROP_ERROR_BUFFER));
        CHECK(length == 4 && !strcmp(buffer, fitting[capacity - 1]));
        free(buffer);
    }

    CHECK(camdrop_user_get(folder, "jim", ask()) == CAMDROP_ERROR_NOT_FOUND && !answer);
    CHECK(camdrop_error_message(message, 6, NULL) == CAMDROP_ERROR_BUFFER && !strcmp(message, "there"));
    OK(camdrop_user_get(folder, "jane", ask()));
    CHECK(!camdrop_error_message(message, sizeof message, NULL) && strstr(message, "\"jim\""));
}

void structs_may_be_larger_but_not_smaller(void) {
    struct {
        camdrop_status known;
        char later[4096];
    } newer;
    camdrop_status unset = {0};
    camdrop_event event = {.size = sizeof event - 1};
    camdrop_subscription *events;
    camdrop_server *server;
    CHECK(sizeof(camdrop_status) == 48 && sizeof(camdrop_event) == 32);
    OK(camdrop_server_open(folder_path, &server));

    memset(&newer, 'x', sizeof newer);
    newer.known.size = sizeof newer.known;
    OK(camdrop_server_status(server, &newer.known, NULL));
    CHECK(newer.known.running == 1 && newer.later[0] == 'x');
    newer.known.size = sizeof newer;
    OK(camdrop_server_status(server, &newer.known, NULL));
    CHECK(newer.known.size == sizeof newer && newer.later[sizeof newer.later - 1] == 'x');
    CHECK(camdrop_server_status(server, &unset, ask()) == CAMDROP_ERROR_ARGUMENT && !unset.running && !answer);

    OK(camdrop_server_subscribe(server, &events));
    OK(camdrop_server_stop(server));
    CHECK(camdrop_subscription_wait(events, 0, &event, NULL) == CAMDROP_ERROR_ARGUMENT);
    CHECK(camdrop_subscription_wait(events, -2, NULL, NULL) == CAMDROP_ERROR_ARGUMENT);
    /* Neither refusal took the event. */
    await(events, CAMDROP_EVENT_STOPPED);
    OK(camdrop_subscription_free(events));
    OK(camdrop_server_free(server));
}

static int lists(const char *key, const char *wanted) {
    const camdrop_value *item;
    for (uint32_t index = 0; !camdrop_value_item(answer, "", index, &item); index++)
        if (!strcmp(text_of(item, key), wanted)) return 1;
    return 0;
}

void the_library_describes_itself(void) {
    int32_t orientation, type;
    uint32_t length;
    CHECK(camdrop_abi_version() >= CAMDROP_ABI_VERSION);
    CHECK(!camdrop_library_info(ask()) && strchr(text_of(answer, "version"), '.'));
    CHECK(!camdrop_field_list(CAMDROP_FIELDS_SETTINGS, ask()) && lists("key", "root") && lists("is_switch", "true"));
    CHECK(!camdrop_field_list(CAMDROP_FIELDS_USER, ask()) && lists("key", "home"));
    CHECK(!camdrop_field_list(CAMDROP_FIELDS_PROFILE, ask()) && lists("key", "network_name"));
    CHECK(camdrop_field_list(0, ask()) == CAMDROP_ERROR_ARGUMENT && !strcmp(error_field(), "table"));
    CHECK(!camdrop_variable_list(ask()) && lists("name", "datetree"));
    CHECK(!camdrop_adapter_list(ask()) && lists("address", "127.0.0.1"));
    CHECK(!camdrop_removable_volume_list(ask()) && !camdrop_value_type(answer, "", &type) && type == CAMDROP_TYPE_LIST);
    CHECK(!camdrop_password_generate(ask()) && strlen(text_of(answer, "")) >= 10);
    CHECK(!camdrop_address_parse("192.168.001.020", ask()) && says("", "192.168.1.20"));
    CHECK(!camdrop_text_printable("a\nb", ask()) && !strchr(text_of(answer, ""), '\n'));
    CHECK(!camdrop_text_readable_size(UINT64_C(24300000000), ask()) && says("", "24.3 GB"));
    CHECK(!camdrop_photo_type("DSC_0001.nef", ask()) && says("", "RAW"));
    CHECK(!camdrop_photo_thumbnail(in_folder("jane.usr"), &orientation, NULL, 0, &length));
    CHECK(orientation == 1 && length == 0);
    CHECK(camdrop_photo_thumbnail(in_folder("none"), &orientation, NULL, 0, &length) == CAMDROP_ERROR_NOT_FOUND);
    CHECK(!setenv("CAMDROP_DIR", "/job", 1) && !camdrop_folder_default_path(ask()) && says("", "/job"));
    CHECK(!camdrop_folder_path(folder, ask()) && says("", folder_path));
}
