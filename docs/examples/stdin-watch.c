/* Numbers the lines of standard input as they arrive. Its port is stdin-watch.mjs. */
#include <glib.h>
#include <stdio.h>

typedef struct {
  GMainLoop *loop;
  int lines;
} Reader;

static gboolean on_input(GIOChannel *channel, GIOCondition condition, gpointer user_data) {
  Reader *reader = user_data;
  g_autofree gchar *line = NULL;
  g_autoptr(GError) error = NULL;
  gsize end;

  GIOStatus status = g_io_channel_read_line(channel, &line, NULL, &end, &error);
  if (status == G_IO_STATUS_NORMAL) printf("%d: %.*s\n", ++reader->lines, (int)end, line);
  if (g_error_matches(error, G_CONVERT_ERROR, G_CONVERT_ERROR_PARTIAL_INPUT))
    printf("the input ends inside a character\n");
  else if (error)
    g_error("%s", error->message);
  return status == G_IO_STATUS_NORMAL || status == G_IO_STATUS_AGAIN;
}

static void on_removed(gpointer user_data) {
  Reader *reader = user_data;
  printf("%d lines\n", reader->lines);
  g_main_loop_quit(reader->loop);
}

int main(void) {
  g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
  g_autoptr(GIOChannel) channel = g_io_channel_unix_new(0);
  Reader reader = {loop, 0};

  g_io_add_watch_full(channel, G_PRIORITY_HIGH, G_IO_IN | G_IO_HUP, on_input, &reader, on_removed);
  g_main_loop_run(loop);
  return 0;
}
