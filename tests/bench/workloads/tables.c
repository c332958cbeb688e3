int16_t history[64][12], mix[24][24];
int32_t mean[64], knee[21], slot;

SCAN {
    if (!knee[20]) {
        for (int i = 0; i <= 20; i++) knee[i] = i * i * 25;
        for (int i = 0; i < 24; i++) for (int j = 0; j < 24; j++) mix[i][j] = i - j;
    }
    slot = (slot + 1) % 12;
    for (int i = 0; i < 64; i++) {
        history[i][slot] = in.a[i];
        int32_t sum = 0, j = 1;
        for (int k = 0; k < 12; k++) sum += history[i][k];
        mean[i] = sum / 12;
        while (j < 20 && knee[j] < mean[i]) j++;
        q[i + 1] = j * 100 - (knee[j] - mean[i]) * 100 / (knee[j] - knee[j - 1]);
    }
    int best = 0;
    for (int i = 1; i < 64; i++) if (in.x[i + 1] && mean[i] > mean[best]) best = i;
    q[0] = best + 1;
    for (int i = 0; i < 24; i++) {
        int32_t sum = 0;
        for (int j = 0; j < 24; j++) sum += mix[i][j] * mean[j];
        q[101 + i] = sum;
    }
}
