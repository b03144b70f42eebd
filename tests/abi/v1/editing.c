/* The server folder, with no server. */
#include "support.h"

#include <sys/stat.h>

void users_are_edited(void) {
    int32_t has_files = 0;
    CHECK(!camdrop_folder_has_user_files(folder, &has_files) && has_files == 1);
    CHECK(!camdrop_user_defaults(ask()) && says("home", "%user%"));
    CHECK(camdrop_user_add(folder, "jim", NULL) == CAMDROP_ERROR_INVALID);
    CHECK(camdrop_user_add(folder, "jane", PAIRS("password", "x")) == CAMDROP_ERROR_ALREADY_EXISTS);
    OK(camdrop_user_add(folder, "jim", PAIRS("password", "hunter2", "overwrite", "yes")));
    OK(camdrop_user_clone(folder, "jim", "joe"));
    CHECK(!camdrop_user_get(folder, "JOE", ask()) && says("name", "joe") && integer("overwrite") == 1);
    CHECK(!strstr(text_of(answer, ""), "hunter2") && !strstr(text_of(answer, ""), "pbkdf2"));

    /* Another program's change to other keys stays. */
    write_file("jane.usr", "password=pw\nprefix=theirs_\n");
    OK(camdrop_user_edit(folder, "jane", PAIRS("home", "ours", "name", "Jane D")));
    CHECK(camdrop_user_edit(folder, "Jane D", PAIRS("home", "half", "log", "maybe")) == CAMDROP_ERROR_INVALID);
    CHECK(!strcmp(error_field(), "log"));
    CHECK(camdrop_user_edit(folder, "Jane D", PAIRS("home", NULL)) == CAMDROP_ERROR_ARGUMENT);
    CHECK(!camdrop_user_get(folder, "Jane D", ask()) && says("home", "ours") && says("prefix", "theirs_"));

    OK(camdrop_user_remove(folder, "jim"));
    CHECK(!camdrop_user_list(folder, ask()) && count("") == 2 && says("1.name", "joe"));
    CHECK(!camdrop_user_transcript_path(folder, "joe", ask()) && says("", in_folder("joe.log")));
}

void hosts_and_settings_are_edited(void) {
    OK(camdrop_host_add(folder, "Left", "192.168.001.020"));
    CHECK(camdrop_host_add(folder, "Right", "192.168.1.20") == CAMDROP_ERROR_ALREADY_EXISTS);
    CHECK(camdrop_host_add(folder, "Right", "nowhere") == CAMDROP_ERROR_INVALID && !strcmp(error_field(), "address"));
    OK(camdrop_host_edit(folder, "Left", "Goal", NULL));
    CHECK(!camdrop_host_list(folder, ask()) && says("0.name", "Goal") && says("0.address", "192.168.1.20"));
    OK(camdrop_host_edit(folder, "192.168.1.20", NULL, "fd00::20"));
    CHECK(!camdrop_host_list(folder, ask()) && says("0.name", "Goal") && says("0.address", "fd00::20"));
    OK(camdrop_host_remove(folder, "Goal"));
    CHECK(!camdrop_host_list(folder, ask()) && count("") == 0);

    OK(camdrop_settings_change(folder, PAIRS("root", "Job", "equivalence_threshold", "5000000000")));
    CHECK(camdrop_settings_change(folder, PAIRS("root", "Half", "colour", "red")) == CAMDROP_ERROR_INVALID);
    CHECK(!camdrop_settings_get(folder, ask()) && says("root", "Job"));
    CHECK(integer("equivalence_threshold") == INT64_C(5000000000));
    OK(camdrop_settings_change(folder, PAIRS("root", NULL, "sync", "false")));
    CHECK(!camdrop_settings_get(folder, ask()) && says("root", "Images") && integer("sync") == 0);
}

void old_files_load_without_a_server(void) {
    write_file("JIM.USR", "Password=x\r\nHome Folder=images\\%user%\r\nAutocreate Paths=False\r\n");
    write_file("HOSTS.CFG", "Cam1=192.168.000.010\r\nnonsense\r\n");
    OK(camdrop_folder_check(folder, ask()));
    CHECK(says("users.0.name", "JIM") && integer("users.0.create_paths") == 0 && says("hosts.0.name", "Cam1"));
    CHECK(says("problems.0.file", "HOSTS.CFG") && integer("problems.0.line") == 2 && !integer("has_errors"));
    write_file("open.usr", "home=x\n");
    CHECK(!camdrop_folder_check(folder, ask()) && integer("has_errors") && count("users") == 2);
    CHECK(!camdrop_folder_doctor(folder, ask()) && says("0.check", "configuration") && says("0.severity", "error"));
}

void profiles_reach_a_card(void) {
    const char *const *wifi = PAIRS("network_name", "Press", "encryption", "wpa2", "key", "long enough");
    int32_t type;
    OK(camdrop_profile_draft(folder, "stadium", "127.0.0.1", wifi, ask()));
    CHECK(says("server_address", "127.0.0.1") && says("login", "jane") && count("cautions") == 1);
    CHECK(!camdrop_profile_list(folder, ask()) && count("") == 0);
    OK(camdrop_profile_add(folder, "stadium", "127.0.0.1", wifi));
    OK(camdrop_profile_clone(folder, "stadium", "hall"));
    OK(camdrop_profile_edit(folder, "hall", PAIRS("channel", "6")));
    CHECK(camdrop_profile_edit(folder, "hall", PAIRS("key", "short")) == CAMDROP_ERROR_INVALID);
    OK(camdrop_profile_remove(folder, "stadium"));
    CHECK(!camdrop_profile_list(folder, ask()) && count("") == 1 && says("0.channel", "6") && integer("0.has_key"));

    OK(camdrop_profile_get(folder, "hall", 0, ask()));
    CHECK(camdrop_value_type(answer, "key", &type) == CAMDROP_ERROR_NOT_FOUND);
    CHECK(!camdrop_profile_get(folder, "hall", 1, ask()) && says("key", "long enough"));
    CHECK(camdrop_profile_get(folder, "hall", 2, ask()) == CAMDROP_ERROR_ARGUMENT);

    CHECK(!mkdir(in_folder("card"), 0700));
    write_file("card/CAMDROP.TXT", "another venue");
    CHECK(camdrop_profile_send(folder, "hall", in_folder("card"), 0, ask()) == CAMDROP_ERROR_ALREADY_EXISTS);
    OK(camdrop_profile_send(folder, "hall", in_folder("card"), 1, ask()));
    CHECK(says("files.0", in_folder("card/CAMDROP.TXT")) && integer("has_secrets"));
}

void uploads_are_previewed(void) {
    const char *const *dated = PAIRS("home", "%datetree%%host%");
    const char *const *options = PAIRS("user", "jane", "date", "2003-12-13", "address", "10.0.0.5");
    OK(camdrop_user_edit(folder, "jane", PAIRS("prefix", "j_")));
    OK(camdrop_folder_preview(folder, "jane/MC1_", "DSC_0001.NEF", NULL, NULL, ask()));
    CHECK(says("", in_folder("Images/jane/MC1_0001.NEF")));
    OK(camdrop_folder_preview(folder, "jane", "DSC_0001.NEF", options, dated, ask()));
    CHECK(says("", in_folder("Images/2003/12/13/10.0.0.5/j_0001.NEF")));
    OK(camdrop_folder_preview(folder, "new", "DSC_0001.NEF", PAIRS("root", "Job"), PAIRS("prefix", "n_"), ask()));
    CHECK(says("", in_folder("Job/new/n_0001.NEF")));
    CHECK(camdrop_folder_preview(folder, "new", "a", NULL, NULL, ask()) == CAMDROP_ERROR_NOT_FOUND);
    CHECK(camdrop_folder_preview(folder, "jane", "a", PAIRS("colour", "red"), NULL, ask()) == CAMDROP_ERROR_INVALID);
    CHECK(camdrop_folder_preview(folder, "jane", "a", PAIRS("photo", in_folder("none")), NULL, ask()) < 0);
    CHECK(!strcmp(error_field(), "photo"));
}
