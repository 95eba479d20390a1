/* What the fuzzers of saved state share. Include check.h first. */

static uint64_t state = 88172645463325252u;

static uint64_t draw(uint64_t bound) {
    state ^= state << 13, state ^= state >> 7, state ^= state << 17;
    return bound ? state % bound : state;
}

static void mend(uint8_t *bytes, int64_t size) {
    int64_t length = size - 28;
    uint32_t crc = ~0u;
    memcpy(bytes + 16, &length, 8);
    for (int64_t k = 0; k < size - 4; k++) {
        crc ^= bytes[k];
        for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (0xEDB88320u & -(crc & 1));
    }
    crc = ~crc;
    memcpy(bytes + size - 4, &crc, 4);
}

static uint64_t odd_word(void) {
    const uint64_t edges[] = {0, 1, 2, 3, 4, 5, 129, 2000, 2001, 10000, 1u << 31, 1ull << 32, 100000000000u, INT64_MAX,
                              1ull << 63, UINT64_MAX, 0x7FF0ull << 48, 0x7FF8ull << 48, 0x3FF1ull << 48};
    return draw(2) ? edges[draw(sizeof edges / 8)] : draw(0) >> draw(64);
}
