/* Sends the input through the relay. Its first byte chooses the mapping, and its second how much arrives at once. */
#include "harness.h"

#include "relay.c"

enum { MOST_BYTES = 1 << 16 };

struct sink {
    size_t length;
    char data[64 * MOST_BYTES];
};

static void sink_fill(struct sink *sink, int socket)
{
    for (ssize_t count; (count = recv(socket, sink->data + sink->length, MOST_BYTES, MSG_DONTWAIT)) > 0;)
        sink->length += (size_t)count;
}

/* Lengths on both sides of each protocol's limit. */
static const char *mapping_of(uint8_t choice)
{
    static const size_t lengths[] = {0, 16, 995, 996, 997, 1023, 1024, 3000};
    static char mapping[3001];
    size_t length = lengths[choice % 8];
    memset(mapping, 'm', length);
    mapping[length] = '\0';
    return length ? mapping : NULL;
}

static size_t messages_count(const char *data, size_t length, size_t *whole)
{
    size_t count = 0;
    *whole = 0;
    for (size_t size; (size = pmi_message_length(data + *whole, length - *whole)) > 0; count++)
        *whole += size;
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct stream stream;
    static struct sink answered, passed;
    if (size < 2 || size > MOST_BYTES)
        return 0;
    struct pmi_job job = {mapping_of(data[0]), .rank = 1, .size = INT32_MAX};
    int program[2], launcher[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, program) == 0 && socketpair(AF_UNIX, SOCK_STREAM, 0, launcher) == 0);
    stream.from = program[1];
    stream.to = launcher[1];
    stream.length = answered.length = passed.length = 0;
    /* Pieces are small enough that no socket fills up while nobody reads it. */
    for (size_t done = 2, piece = 1 + data[1] % 128; done < size; done += piece) {
        REQUIRE(write_all(program[0], (const char *)data + done, piece < size - done ? piece : size - done));
        REQUIRE(stream_pump(&stream, &job));
        sink_fill(&answered, program[0]);
        sink_fill(&passed, launcher[0]);
    }
    /* Each whole message is either answered, by one whole message, or passed on. */
    size_t sent_bytes, answered_bytes, passed_bytes;
    size_t sent = messages_count((const char *)data + 2, size - 2, &sent_bytes);
    size_t answers = messages_count(answered.data, answered.length, &answered_bytes);
    REQUIRE(sent == answers + messages_count(passed.data, passed.length, &passed_bytes));
    REQUIRE(answered_bytes == answered.length && passed_bytes == passed.length);
    REQUIRE(answers > 0 || (passed.length == sent_bytes && memcmp(passed.data, data + 2, sent_bytes) == 0));
    for (int end = 0; end < 2; end++) {
        close(program[end]);
        close(launcher[end]);
    }
    return 0;
}
