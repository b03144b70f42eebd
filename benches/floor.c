/* The floor: socket to file with splice, and nothing else. No protocol, no temporary name, no comparing.
 *
 *   floor PORT FOLDER sync|nosync
 *
 * A connection carries one file, which begins with its name, and is answered with one byte.
 * With sync, write-back starts during the transfer, and the file and its folder are synced before the answer.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NAME_BYTES = 64, STEP = 1 << 20, THREADS = 200 };

static int listener, folder, syncs;

static void require(int holds, const char *what) {
    if (!holds) {
        perror(what);
        exit(1);
    }
}

static void receive(int socket, int pipe[2]) {
    char name[NAME_BYTES + 1] = {0};
    if (recv(socket, name, NAME_BYTES, MSG_PEEK | MSG_WAITALL) != NAME_BYTES) return;
    int file = openat(folder, name, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    require(file >= 0, name);
    off_t len = 0, started = 0;
    for (ssize_t left; (left = splice(socket, NULL, pipe[1], NULL, STEP, 0)) > 0;) {
        for (ssize_t moved; left > 0; left -= moved) require((moved = splice(pipe[0], NULL, file, &len, left, 0)) > 0, "splice");
        off_t ready = len / STEP * STEP;
        if (syncs && ready > started) sync_file_range(file, started, ready - started, SYNC_FILE_RANGE_WRITE);
        started = ready;
    }
    require(!syncs || (fsync(file) == 0 && fsync(folder) == 0), "fsync");
    require(close(file) == 0 && write(socket, "!", 1) == 1, "answer");
}

static void *serve(void *unused) {
    int ends[2];
    require(pipe(ends) == 0, "pipe");
    /* Past the system's allowance for pipes, this one stays small. */
    fcntl(ends[1], F_SETPIPE_SZ, STEP);
    for (int socket; (socket = accept(listener, NULL, NULL)) >= 0; close(socket)) receive(socket, ends);
    return unused;
}

int main(int count, char **arguments) {
    require(count == 4, "wrong arguments");
    struct sockaddr_in address = {AF_INET, htons(atoi(arguments[1])), {htonl(INADDR_LOOPBACK)}, {0}};
    folder = open(arguments[2], O_DIRECTORY);
    syncs = strcmp(arguments[3], "sync") == 0;
    listener = socket(AF_INET, SOCK_STREAM, 0);
    require(folder >= 0 && bind(listener, (void *)&address, sizeof address) == 0 && listen(listener, 1024) == 0, "listen");
    pthread_t thread;
    for (int index = 1; index < THREADS; index++) require(pthread_create(&thread, NULL, serve, NULL) == 0, "thread");
    serve(NULL);
    return 1;
}
