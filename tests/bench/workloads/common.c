/* What every workload has. Each line of standard input is a number of scans, and is answered with their nanoseconds.
 * At its end, the outputs follow as bytes. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

struct { uint8_t x[256]; int16_t a[64]; } in, frames[FRAMES];
uint8_t y[10000];
int32_t q[256];
int64_t now; /* in milliseconds */

typedef struct { int64_t since; int32_t elapsed; uint8_t was_on, done; } Timer;

static inline uint8_t on_delay(Timer *timer, uint8_t on, int32_t preset) {
    if (!on) {
        timer->done = 0;
        timer->elapsed = 0;
    } else if (!timer->done) {
        if (!timer->was_on) timer->since = now;
        int64_t elapsed = now - timer->since;
        timer->done = elapsed >= preset;
        timer->elapsed = timer->done ? preset : elapsed;
    }
    timer->was_on = on;
    return timer->done;
}

void scan(void);

static int64_t nanoseconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(int count, char **arguments) {
    FILE *table = count > 1 ? fopen(arguments[1], "rb") : NULL;
    if (!table || fread(frames, sizeof frames, 1, table) != 1) return 1;
    for (long scans; scanf("%ld", &scans) == 1;) {
        int64_t start = nanoseconds();
        for (; scans > 0; scans--, now++) {
            in = frames[now % FRAMES];
            scan();
        }
        printf("%lld\n", (long long)(nanoseconds() - start));
        fflush(stdout);
    }
    fwrite(y, sizeof y, 1, stdout);
    fwrite(q, sizeof q, 1, stdout);
    return 0;
}

#define SCAN __attribute__((noinline)) void scan(void)
