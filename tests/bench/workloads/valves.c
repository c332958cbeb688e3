typedef struct { Timer late; int32_t strokes; int16_t phase; uint8_t solenoid; } Travel;
Travel v[200];

static inline void travel(Travel *p, uint8_t wanted, uint8_t at_end, uint8_t clear, int32_t allowed) {
    switch (p->phase) {
    case 0: if (wanted) { p->phase = 10; p->strokes++; } break;
    case 10: if (at_end) p->phase = 20; else if (p->late.done) p->phase = 90; break;
    case 20: if (!wanted) p->phase = 30; break;
    case 30: if (!at_end) p->phase = 0; else if (p->late.done) p->phase = 90; break;
    case 90: if (clear) p->phase = 0; break;
    }
    on_delay(&p->late, p->phase == 10 || p->phase == 30, allowed);
    p->solenoid = p->phase == 10 || p->phase == 20;
}

SCAN {
    travel(&v[@], in.x[@], in.x[@ * 7 % 256], in.x[255 - @], 1@); y[@] = v[@].solenoid; q[@] = v[@].strokes;
}
