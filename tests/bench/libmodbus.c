/* Modbus TCP with libmodbus, on loopback.
 *
 *   serve N               Serves as N devices, each on a port of its own, and prints the ports. When its standard input
 *                         ends, it prints the fewest reads of input registers that any of them has had.
 *   ask PORT N COUNT MS   N clients read COUNT holding registers again and again. Prints the requests per second.
 *   idle [PORT]           Wakes up every 10 ms until it is killed. With a port, a second thread reads 13 discrete inputs
 *                         and 4 input registers from it every 20 ms, as the air station does from its rack.
 */
#include <arpa/inet.h>
#include <modbus/modbus.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

enum { REGISTERS = 125, MOST_SOCKETS = 1024, FUNCTION = 7 };

static void need(int holds, const char *what) {
    if (!holds) {
        perror(what);
        exit(1);
    }
}

static void watch(int events, int socket) {
    struct epoll_event event = {.events = EPOLLIN, .data.fd = socket};
    need(socket < MOST_SOCKETS && epoll_ctl(events, EPOLL_CTL_ADD, socket, &event) == 0, "epoll_ctl");
}

static int serve(int devices) {
    static int device_of[MOST_SOCKETS], listens[MOST_SOCKETS], reads[MOST_SOCKETS];
    modbus_t *modbus = modbus_new_tcp("127.0.0.1", 0);
    modbus_mapping_t *map = modbus_mapping_new(REGISTERS, REGISTERS, REGISTERS, REGISTERS);
    int events = epoll_create1(0), on = 1;
    for (int at = 0; at < REGISTERS; at++) map->tab_registers[at] = at;
    for (int device = 0; device < devices; device++) {
        struct sockaddr_in address;
        socklen_t size = sizeof address;
        int socket = modbus_tcp_listen(modbus, 64);
        need(socket >= 0 && getsockname(socket, (struct sockaddr *)&address, &size) == 0, "listen");
        watch(events, socket);
        device_of[socket] = device, listens[socket] = 1;
        printf("%d ", ntohs(address.sin_port));
    }
    puts(""), fflush(stdout);
    watch(events, STDIN_FILENO);
    for (;;) {
        struct epoll_event ready[64];
        for (int count = epoll_wait(events, ready, 64, -1), nth = 0; nth < count; nth++) {
            int socket = ready[nth].data.fd;
            if (socket == STDIN_FILENO) {
                int fewest = reads[0];
                for (int device = 0; device < devices; device++) fewest = reads[device] < fewest ? reads[device] : fewest;
                return printf("%d\n", fewest) < 0;
            }
            if (listens[socket]) {
                int client = accept(socket, NULL, NULL);
                need(client >= 0 && setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0, "accept");
                watch(events, client);
                device_of[client] = device_of[socket];
                continue;
            }
            uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
            modbus_set_socket(modbus, socket);
            int length = modbus_receive(modbus, request);
            if (length < 0) {
                close(socket);
                continue;
            }
            if (request[FUNCTION] == MODBUS_FC_READ_INPUT_REGISTERS) {
                int polls = ++reads[device_of[socket]];
                for (int at = 0; at < REGISTERS; at++) map->tab_input_registers[at] = polls + at;
            }
            modbus_reply(modbus, request, length, map);
        }
    }
}

static int port, count;
static atomic_long answered;

static void *client(void *unused) {
    modbus_t *modbus = modbus_new_tcp("127.0.0.1", port);
    modbus_set_response_timeout(modbus, 10, 0);
    need(modbus_connect(modbus) == 0, "connect");
    for (uint16_t values[REGISTERS];; answered++) {
        need(modbus_read_registers(modbus, 0, count, values) == count && values[count - 1] == count - 1, "read");
    }
    return unused;
}

static int ask(int clients, int milliseconds) {
    pthread_t thread;
    for (int nth = 0; nth < clients; nth++) need(pthread_create(&thread, NULL, client, NULL) == 0, "thread");
    usleep(50000);
    struct timespec start, end;
    long before = answered;
    clock_gettime(CLOCK_MONOTONIC, &start);
    usleep(1000 * milliseconds);
    long requests = answered - before;
    clock_gettime(CLOCK_MONOTONIC, &end);
    return printf("%f\n", requests / (end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9)) < 0;
}

static void every(long milliseconds, modbus_t *rack) {
    struct timespec due;
    clock_gettime(CLOCK_MONOTONIC, &due);
    for (;;) {
        due.tv_nsec += 1000000 * milliseconds;
        due.tv_sec += due.tv_nsec / 1000000000, due.tv_nsec %= 1000000000;
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
        if (!rack) continue;
        uint8_t bits[13];
        uint16_t words[4];
        need(modbus_read_input_bits(rack, 0, 13, bits) == 13 && modbus_read_input_registers(rack, 0, 4, words) == 4, "read");
    }
}

static void *poller(void *unused) {
    modbus_t *rack = modbus_new_tcp("127.0.0.1", port);
    need(modbus_connect(rack) == 0, "connect");
    every(20, rack);
    return unused;
}

static int idle(void) {
    pthread_t thread;
    need(!port || pthread_create(&thread, NULL, poller, NULL) == 0, "thread");
    every(10, NULL);
    return 0;
}

int main(int given, char **arguments) {
    if (given == 3 && strcmp(arguments[1], "serve") == 0) return serve(atoi(arguments[2]));
    if (given >= 2 && strcmp(arguments[1], "idle") == 0) return port = given > 2 ? atoi(arguments[2]) : 0, idle();
    need(given == 6 && strcmp(arguments[1], "ask") == 0, "usage");
    port = atoi(arguments[2]), count = atoi(arguments[4]);
    return ask(atoi(arguments[3]), atoi(arguments[5]));
}
