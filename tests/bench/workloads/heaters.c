typedef struct { float power, actual, ramped, integral, before; uint8_t too_hot; } Zone;
Zone zones[200];

static inline float within(float least, float value, float most) {
    value = value > least ? value : least;
    return value < most ? value : most;
}

static inline void zone(Zone *p, uint8_t enabled, int16_t raw, float wanted) {
    p->actual = p->actual * 0.75f + raw * 0.01f;
    p->ramped += within(-0.5f, wanted - p->ramped, 0.5f);
    float gap = p->ramped - p->actual;
    if (enabled) {
        p->integral += gap * 0.02f;
        if (p->integral > 60) p->integral = 60;
        if (p->integral < 0) p->integral = 0;
        p->power = within(0, gap * 1.8f + p->integral + (p->before - p->actual) * 4, 100);
    } else {
        p->power = 0;
    }
    p->before = p->actual;
    p->too_hot = p->actual > p->ramped + 15;
}

SCAN {
    for (int n = 0; n < 200; n++) {
        zone(&zones[n], in.x[n], in.a[n % 64], 150.0f + n);
        y[n] = zones[n].too_hot;
        q[n] = zones[n].power * 10;
    }
}
