uint8_t line[4][256];

static int escape(const uint8_t *from, uint8_t *into, int length) {
    int sent = 0;
    for (int i = 0; i < length; i++) {
        uint8_t octet = from[i];
        if (octet == 0x10 || octet == 0x02) into[sent++] = 0x10;
        into[sent++] = octet;
    }
    return sent;
}

static int32_t fletcher(const uint8_t *octets, int length) {
    uint32_t low = 0, high = 0;
    for (int i = 0; i < length; i++) {
        low += octets[i];
        high += low;
    }
    return high % 255 * 256 + low % 255;
}

SCAN {
    for (int n = 0; n < 4; n++) q[n] = fletcher(line[n], escape((const uint8_t *)in.a, line[n], 100 + in.a[n] % 28));
}
