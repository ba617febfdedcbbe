/*
 * A rig that tracks its qubit through Echogate's shared memory. docs/shared-memory.md gives the layout.
 *
 *   ./echogate serve --shm /dev/shm/echogate &
 *   cc -O2 -o rig examples/c/rig.c && ./rig /dev/shm/echogate [GATES]
 *
 * It plays an X gate again and again, a sample at a time, and prints the last estimate and the time of a round trip.
 * If the server has a token, put it in ECHOGATE_TOKEN. Needs C11, POSIX and a little-endian processor.
 */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* The layout, version 1 */

#define MAGIC 0x455441474F484345u        /* "ECHOGATE" */
#define CLOSING_WORD 0x444E452D4F484345u /* "ECHO-END" */
#define RING 65536u                      /* a power of two; 81 levels need 512 KiB for their responses */
#define LINE 64u

enum { WAITING, TAKEN, RUNNING, ENDED };
enum { WRAP = 1, PART, TOKEN, TEXT, PROTO, MARK, SAMPLES, ESTIMATES };
enum { CLIENT_LOCK, SERVER_LOCK };

struct stream_file {
    uint64_t magic;
    uint32_t version, reserved, request_bytes, response_bytes;
    uint64_t server_id;
    _Atomic uint64_t left;
    _Alignas(64) _Atomic uint64_t state;
    uint32_t code, unused;
    uint64_t stream_id;
    uint32_t channels, dimension, pipeline_delay, source;
    _Alignas(128) _Atomic uint64_t requests_read;
    _Alignas(128) _Atomic uint64_t responses_read;
    _Alignas(1024) char reason[3072];
    unsigned char requests[RING], responses[RING];
    uint64_t closing_word;
};
#define FILE_BYTES (offsetof(struct stream_file, closing_word) + 8)
_Static_assert(offsetof(struct stream_file, requests) == 4096, "the header has 4096 bytes");

struct samples {
    uint32_t count, reference_count;
    double values[];
};

struct estimates {
    int64_t first_step;
    uint32_t rows, any_flags;
    double values[]; /* every row's xi, then the real parts, the imaginary parts, and the error estimates */
};

/* One stream */

struct stream {
    struct stream_file *file;
    int descriptor;
    char name[4096], server_lock[4096];
    uint64_t written, read;              /* bytes, over all laps */
    uint64_t freed;                      /* the last value seen of requests_read */
    uint16_t records_written, records_read;
};

static int64_t nanos(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * (int64_t)1000000000 + now.tv_nsec;
}

static _Noreturn void fail(struct stream *s, const char *what, const char *why) {
    fprintf(stderr, "rig: %s: %.3071s\n", what, why);
    unlink(s->name);
    exit(1);
}

static int is_locked(int descriptor, int byte) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    return fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

static int server_lives(struct stream *s) {
    if (atomic_load(&s->file->state) != WAITING) return is_locked(s->descriptor, SERVER_LOCK);
    int descriptor = open(s->server_lock, O_RDWR);
    int lives = descriptor >= 0 && is_locked(descriptor, SERVER_LOCK);
    if (descriptor >= 0) close(descriptor);
    return lives;
}

/* One step of a wait. It spins at first, then shares the core, and then sleeps and looks for trouble. */
static void pause_since(struct stream *s, int64_t start) {
    int64_t waited = nanos() - start;
    if (waited < 5000) return;
    if (waited < 50000000) {
        sched_yield();
        return;
    }
    if (s->file->magic != MAGIC) fail(s, "the stream ended", "its file is corrupt");
    int lives = server_lives(s);
    if (atomic_load(&s->file->state) == ENDED) fail(s, "the stream ended", s->file->reason);
    if (!lives) fail(s, "the stream ended", "no server is there");
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

static _Atomic uint64_t *head_at(unsigned char *ring, uint64_t position) {
    return (_Atomic uint64_t *)(ring + position % RING);
}

static uint32_t span_of(uint32_t length) { return (8 + length + LINE - 1) / LINE * LINE; }

static void publish(struct stream *s, uint64_t kind, uint32_t length) {
    uint32_t span = kind == WRAP ? RING - s->written % RING : span_of(length);
    uint64_t head = length | kind << 32 | (uint64_t)s->records_written++ << 48;
    atomic_store_explicit(head_at(s->file->requests, s->written + span), 0, memory_order_relaxed);
    atomic_store_explicit(head_at(s->file->requests, s->written), head, memory_order_release);
    s->written += span;
}

/* Waits for room, and gives the place for a request's body. Fill it, then publish it. */
static void *claim(struct stream *s, size_t length) {
    if (length > RING / 2 - LINE - 8) fail(s, "cannot send a record", "it is too long for the ring");
    uint32_t left_in_lap = RING - s->written % RING;
    uint32_t skipped = span_of(length) > left_in_lap ? left_in_lap : 0;
    uint64_t end = s->written + skipped + span_of(length) + LINE;
    for (int64_t start = 0; end - s->freed > RING; pause_since(s, start)) {
        s->freed = atomic_load_explicit(&s->file->requests_read, memory_order_acquire);
        if (start == 0) start = nanos();
    }
    if (skipped) publish(s, WRAP, 0);
    return head_at(s->file->requests, s->written) + 1;
}

static void send_text(struct stream *s, int kind, const char *text) {
    memcpy(claim(s, strlen(text)), text, strlen(text));
    publish(s, kind, strlen(text));
}

static void send_samples(struct stream *s, const double *values, uint32_t count) {
    uint32_t length = sizeof(struct samples) + count * sizeof *values;
    struct samples *body = claim(s, length);
    body->count = count;
    body->reference_count = 0;
    memcpy(body->values, values, count * sizeof *values);
    publish(s, SAMPLES, length);
}

/* Frees the present response for the server to write over. */
static void release(struct stream *s) {
    uint64_t head = atomic_load_explicit(head_at(s->file->responses, s->read), memory_order_relaxed);
    s->read += (uint16_t)(head >> 32) == WRAP ? RING - s->read % RING : span_of((uint32_t)head);
    s->records_read++;
    atomic_store_explicit(&s->file->responses_read, s->read, memory_order_release);
}

/* Waits for the next estimates, and skips any other record. They stay valid until release(). */
static const struct estimates *receive(struct stream *s) {
    for (int64_t start = nanos();;) {
        _Atomic uint64_t *at = head_at(s->file->responses, s->read);
        uint64_t head = atomic_load_explicit(at, memory_order_acquire);
        if (head == 0) {
            pause_since(s, start);
        } else if (head >> 48 != s->records_read || (uint32_t)head > RING - s->read % RING - 8) {
            fail(s, "the stream ended", "its file is corrupt");
        } else if ((uint16_t)(head >> 32) == ESTIMATES) {
            return (const struct estimates *)(at + 1);
        } else {
            release(s);
        }
    }
}

/* The setup is a TrackRequest in the text format of Protocol Buffers. */
static void open_stream(struct stream *s, const char *folder, const char *token, const char *setup) {
    struct stat found;
    if (stat(folder, &found) != 0) fail(s, folder, strerror(errno));
    if (found.st_uid != geteuid() || (found.st_mode & 022)) fail(s, folder, "it is not this user's alone");

    char offered[sizeof s->name];
    long long unique = nanos();
    snprintf(s->name, sizeof s->name, "%s/echogate-%ld-%lld.new", folder, (long)getpid(), unique);
    snprintf(offered, sizeof offered, "%s/echogate-%ld-%lld.ring", folder, (long)getpid(), unique);
    snprintf(s->server_lock, sizeof s->server_lock, "%s/echogate-server.lock", folder);

    /* The lock tells the server that this process lives. Closing any descriptor of the file would free it. */
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = CLIENT_LOCK, .l_len = 1};
    s->descriptor = open(s->name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (s->descriptor < 0 || fcntl(s->descriptor, F_SETLK, &lock) != 0) fail(s, s->name, strerror(errno));

    /* Writing every byte finds a full file system now, and not as a signal later. */
    static const char zeros[FILE_BYTES];
    if (write(s->descriptor, zeros, FILE_BYTES) != (ssize_t)FILE_BYTES) fail(s, s->name, "no room for it");
    s->file = mmap(NULL, FILE_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, s->descriptor, 0);
    if (s->file == MAP_FAILED) fail(s, s->name, strerror(errno));
    s->file->magic = MAGIC;
    s->file->closing_word = CLOSING_WORD;
    s->file->version = 1;
    s->file->request_bytes = s->file->response_bytes = RING;
    send_text(s, TOKEN, token);
    send_text(s, TEXT, setup);

    if (rename(s->name, offered) != 0) fail(s, s->name, strerror(errno));
    strcpy(s->name, offered);
    for (int64_t start = nanos(); atomic_load(&s->file->state) != RUNNING;) pause_since(s, start);
}

static void close_stream(struct stream *s) {
    atomic_store(&s->file->left, 1);
    munmap(s->file, FILE_BYTES);
    unlink(s->name);
    close(s->descriptor);
}

/* The rig */

#define STEPS 100     /* paper-qubit's samples last 0.02 each */
#define TIMED 100000  /* the latest round trips */

static int ascending(const void *a, const void *b) {
    int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

int main(int argc, char **argv) {
    long gates = argc == 3 ? atol(argv[2]) : 10000;
    if (argc < 2 || argc > 3 || gates < 1) {
        fprintf(stderr, "usage: rig FOLDER [GATES]\n");
        return 2;
    }
    static struct stream stream;
    const char *token = getenv("ECHOGATE_TOKEN");
    open_stream(&stream, argv[1], token ? token : "", "setup { name: 'rig.c' device { name: 'paper-qubit' } }");

    const double sample[3] = {3.141592653589793 / 2, 0, -1}; /* x turns the qubit by pi, and z cancels its drift */
    double unitary[8];                                       /* four real parts, then four imaginary ones */
    static int64_t times[TIMED];
    int64_t step = 0;
    for (long gate = 0; gate < gates; gate++) {
        send_text(&stream, MARK, "x");
        for (int i = 0; i < STEPS; i++) {
            int64_t start = nanos();
            send_samples(&stream, sample, 3);
            const struct estimates *answer = receive(&stream);
            memcpy(unitary, answer->values + 3, sizeof unitary); /* past the three angles */
            step = answer->first_step;
            release(&stream);
            times[(uint64_t)(step - 1) % TIMED] = nanos() - start;
        }
    }
    close_stream(&stream);

    size_t timed = step < TIMED ? (size_t)step : TIMED;
    qsort(times, timed, sizeof *times, ascending);
    printf("tracked %lld steps\n", (long long)step);
    for (int i = 0; i < 4; i++) printf("U%d%d %.17g %.17g\n", i / 2, i % 2, unitary[i], unitary[4 + i]);
    printf("chance of a flip: %.6f\n", unitary[2] * unitary[2] + unitary[6] * unitary[6]);
    printf("round trip: median %.2f us, p99 %.2f us, p99.9 %.2f us\n", times[timed / 2] * 1e-3,
           times[timed * 99 / 100] * 1e-3, times[timed * 999 / 1000] * 1e-3);
    return 0;
}
