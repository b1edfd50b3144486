/* Reads the lines of standard input, and prints their number and their length in characters. */
#include <gio/gunixinputstream.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long count, length;

/* The sum is only there to be compared, so it is made cheap: it counts the bytes that start a character. */
static void take(char *line, gsize size) {
  gsize at = 0;
  count++;
  length += size;
  for (guint64 word; at + 8 <= size; at += 8) {
    memcpy(&word, line + at, 8);
    length -= ((word & ~(word << 1)) >> 7 & 0x0101010101010101) * 0x0101010101010101 >> 56;
  }
  for (; at < size; at++) length -= (line[at] & 0xc0) == 0x80;
  g_free(line);
}

int main(int argc, char **argv) {
  char *line;
  gsize size;
  if (strcmp(argv[1], "channel") == 0) {
    GIOChannel *channel = g_io_channel_unix_new(0);
    if (g_io_channel_set_encoding(channel, argv[2], NULL) != G_IO_STATUS_NORMAL) abort();
    while (g_io_channel_read_line(channel, &line, NULL, &size, NULL) == G_IO_STATUS_NORMAL) take(line, size);
  } else {
    GDataInputStream *stream = g_data_input_stream_new(g_unix_input_stream_new(0, FALSE));
    while ((line = g_data_input_stream_read_line_utf8(stream, &size, NULL, NULL))) take(line, size);
  }
  printf("%ld %ld\n", count, length);
}
