/* Is loaded into a PLC's process. It counts the calls of the allocator by the thread `scan` and by all others, and
 * moves the time of day by so many seconds. Those three numbers are the file that SPY names. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

extern void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
extern void *__libc_memalign(size_t, size_t), __libc_free(void *);

static volatile long early[3], *numbers = early;

__attribute__((constructor)) static void start(void) {
    numbers = mmap(NULL, sizeof early, PROT_READ | PROT_WRITE, MAP_SHARED, open(getenv("SPY"), O_RDWR), 0);
}

static void count(void) {
    char name[16];
    prctl(PR_GET_NAME, name);
    numbers[strcmp(name, "scan") != 0]++;
}

void *malloc(size_t size) { return count(), __libc_malloc(size); }
void *calloc(size_t each, size_t size) { return count(), __libc_calloc(each, size); }
void *realloc(void *old, size_t size) { return count(), __libc_realloc(old, size); }
int posix_memalign(void **to, size_t align, size_t size) { return count(), !(*to = __libc_memalign(align, size)); }
void free(void *old) { count(), __libc_free(old); }

int clock_gettime(clockid_t clock, struct timespec *time) {
    int status = syscall(SYS_clock_gettime, clock, time);
    if (clock == CLOCK_REALTIME) time->tv_sec += numbers[2];
    return status;
}
