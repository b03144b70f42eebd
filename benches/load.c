/* The load client: plays cameras against an FTP server or the floor, then checks what was stored.
 *
 *   load send MODE PORT USER CAMERAS FILES BYTES TAG    prints seconds, and the median from last byte to answer
 *   load check FOLDER CAMERAS FILES BYTES TAG           compares every file, then empties it
 *
 * MODE is ftp, ftps, relogin (a login for each file), clash (one name for all) or bare (the floor).
 * With $BYTES_PER_SECOND, each file is sent no faster than that, as a camera's link allows.
 * Each file is its own name followed by shared random bytes, which plain modes send with sendfile.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <time.h>
#include <unistd.h>

enum { NAME_BYTES = 64, POOL_BYTES = 32 << 20, PACED_PIECE = 64 << 10 };

typedef struct {
    int socket;
    SSL *tls;
} Link;

static const char *mode, *user, *tag;
static long port, cameras, files, bytes, pace;
static int pool_file;
static char *pool;
static double *waits;
static SSL_CTX *tls_context;
static sem_t dialling;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "load: %s (%m)\n", what);
        exit(1);
    }
}

static int is(const char *wanted) { return strcmp(mode, wanted) == 0; }

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static void sleep_until(double moment) {
    struct timespec time = {moment, (moment - (time_t)moment) * 1e9};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}

static void name_of(char name[NAME_BYTES], long camera, long file) {
    memset(name, 0, NAME_BYTES);
    snprintf(name, NAME_BYTES, "%sc%ldf%05ld.NEF", tag, camera, file);
}

/* The pool's next piece of a file that has `done` bytes after its name. */
static size_t piece(long done) {
    long left = bytes - NAME_BYTES - done, room = POOL_BYTES - done % POOL_BYTES;
    return left < room ? left : room;
}

static Link dial(long camera, int to) {
    /* Fifty cameras to an address, which is within every server's default limit. */
    struct sockaddr_in from = {AF_INET, 0, {htonl(INADDR_LOOPBACK + camera / 50)}, {0}};
    struct sockaddr_in server = {AF_INET, htons(to), {htonl(INADDR_LOOPBACK)}, {0}};
    struct timeval patience = {120, 0};
    int on = 1, fd = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(fd, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, &on, sizeof on);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    require(bind(fd, (void *)&from, sizeof from) == 0 && connect(fd, (void *)&server, sizeof server) == 0, "connect");
    return (Link){fd, NULL};
}

static void secure(Link *link, SSL *resume) {
    link->tls = SSL_new(tls_context);
    SSL_set_fd(link->tls, link->socket);
    if (resume) {
        SSL_SESSION *copy = SSL_SESSION_dup(SSL_get_session(resume));
        SSL_set_session(link->tls, copy);
        SSL_SESSION_free(copy);
    }
    require(SSL_connect(link->tls) == 1, "handshake");
}

static void put(Link link, const char *data, size_t len) {
    require((link.tls ? SSL_write(link.tls, data, len) : write(link.socket, data, len)) == (ssize_t)len, "write");
}

static void hang_up(Link link) {
    SSL_free(link.tls);
    close(link.socket);
}

/* Sends a command, unless it is NULL, and gives the last line of the reply. */
static char *ask(Link link, const char *command, const char *argument, char first_digit) {
    static __thread char text[4096];
    if (command) put(link, text, snprintf(text, sizeof text, "%s%s\r\n", command, argument));
    for (;;) {
        /* A line at a time: a 226 may be right behind its 150. */
        int len = link.tls ? SSL_peek(link.tls, text, sizeof text - 1) : recv(link.socket, text, sizeof text - 1, MSG_PEEK);
        char *end = len > 0 ? memchr(text, '\n', len) : NULL;
        require(end != NULL, "no reply");
        len = link.tls ? SSL_read(link.tls, text, end + 1 - text) : read(link.socket, text, end + 1 - text);
        text[len] = 0;
        if (text[0] != ' ' && text[3] == ' ') break;
    }
    require(text[0] == first_digit, text);
    return text;
}

static Link log_in(long camera) {
    /* A server with a short listen queue loses connections that all come in the same instant. */
    sem_wait(&dialling);
    Link control = dial(camera, port);
    ask(control, NULL, "", '2');
    sem_post(&dialling);
    if (is("ftps")) {
        ask(control, "AUTH TLS", "", '2');
        secure(&control, NULL);
    }
    ask(control, "USER ", user, '3');
    ask(control, "PASS ", "bench", '2');
    if (is("ftps")) {
        ask(control, "PBSZ 0", "", '2');
        ask(control, "PROT P", "", '2');
    }
    ask(control, "TYPE I", "", '2');
    ask(control, "CWD in", "", '2');
    return control;
}

static void log_out(Link control) {
    ask(control, "QUIT", "", '2');
    hang_up(control);
}

static void send_file(Link data, const char name[NAME_BYTES]) {
    double started = now();
    put(data, name, NAME_BYTES);
    for (long done = 0; done < bytes - NAME_BYTES;) {
        off_t offset = done % POOL_BYTES;
        size_t len = pace && piece(done) > PACED_PIECE ? PACED_PIECE : piece(done);
        if (pace) sleep_until(started + (double)(done + len) / pace);
        ssize_t sent = data.tls ? SSL_write(data.tls, pool + offset, len) : sendfile(data.socket, pool_file, &offset, len);
        require(sent > 0, "send");
        done += sent;
    }
}

static void *play(void *number) {
    long camera = (intptr_t)number;
    Link control = {-1, NULL};
    for (long file = 0; file < files; file++) {
        char name[NAME_BYTES], answer;
        name_of(name, camera, file);
        if (!is("bare") && (file == 0 || is("relogin"))) control = log_in(camera);
        Link data = dial(camera, is("bare") ? port : atoi(strstr(ask(control, "EPSV", "", '2'), "|||") + 3));
        if (!is("bare")) ask(control, "STOR ", is("clash") ? "DSC_0001.NEF" : name, '1');
        if (is("ftps")) secure(&data, control.tls);
        send_file(data, name);
        double sent = now();
        if (data.tls && SSL_shutdown(data.tls) == 0) SSL_read(data.tls, &answer, 1);
        if (is("bare")) require(shutdown(data.socket, SHUT_WR) == 0 && read(data.socket, &answer, 1) == 1, "no answer");
        hang_up(data);
        if (!is("bare")) ask(control, NULL, "", '2');
        waits[camera * files + file] = now() - sent;
        if (!is("bare") && (file == files - 1 || is("relogin"))) log_out(control);
    }
    return NULL;
}

static int ascending(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

static void send_all(void) {
    pthread_t *threads = calloc(cameras, sizeof *threads);
    waits = calloc(cameras * files, sizeof *waits);
    tls_context = SSL_CTX_new(TLS_client_method());
    sem_init(&dialling, 0, 16);
    double started = now();
    for (intptr_t camera = 0; camera < cameras; camera++) require(pthread_create(threads + camera, NULL, play, (void *)camera) == 0, "thread");
    for (long camera = 0; camera < cameras; camera++) pthread_join(threads[camera], NULL);
    double seconds = now() - started;
    qsort(waits, cameras * files, sizeof *waits, ascending);
    printf("%f %f\n", seconds, waits[cameras * files / 2]);
}

/* Files are emptied and not deleted: ext4 is slow to make files just after deleting many. */
static void check_all(const char *folder) {
    require(chdir(folder) == 0, folder);
    for (long index = 0; index < cameras * files; index++) {
        char name[NAME_BYTES];
        name_of(name, index / files, index % files);
        int fd = open(name, O_RDWR);
        require(fd >= 0 && lseek(fd, 0, SEEK_END) == bytes, name);
        char *stored = mmap(NULL, bytes, PROT_READ, MAP_SHARED | MAP_POPULATE, fd, 0);
        require(stored != MAP_FAILED && memcmp(stored, name, NAME_BYTES) == 0, name);
        for (long done = 0; done < bytes - NAME_BYTES; done += piece(done))
            require(memcmp(stored + NAME_BYTES + done, pool + done % POOL_BYTES, piece(done)) == 0, name);
        munmap(stored, bytes);
        require(ftruncate(fd, 0) == 0 && close(fd) == 0, name);
    }
}

int main(int count, char **arguments) {
    require(count == 7 || count == 9, "wrong arguments");
    cameras = atol(arguments[count - 4]), files = atol(arguments[count - 3]), bytes = atol(arguments[count - 2]);
    tag = arguments[count - 1];
    pace = getenv("BYTES_PER_SECOND") ? atol(getenv("BYTES_PER_SECOND")) : 0;
    pool_file = memfd_create("pool", 0);
    require(ftruncate(pool_file, POOL_BYTES) == 0, "pool");
    pool = mmap(NULL, POOL_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, pool_file, 0);
    uint64_t state = 1;
    for (long word = 0; word < POOL_BYTES / 8; word++) ((uint64_t *)pool)[word] = state = state * 6364136223846793005u + 1;
    if (count == 7) {
        check_all(arguments[2]);
    } else {
        mode = arguments[2], port = atol(arguments[3]), user = arguments[4];
        send_all();
    }
    return 0;
}
