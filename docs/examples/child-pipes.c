/* Reads a child's output and errors from two pipes at once. Its port is child-pipes.mjs. */
#include <glib.h>
#include <stdio.h>
#include <sys/wait.h>

static GMainLoop *loop;
static int unfinished = 3;
static int exit_code;

static void finish_one(gpointer user_data) {
  if (--unfinished == 0) g_main_loop_quit(loop);
}

static gboolean on_readable(GIOChannel *channel, GIOCondition condition, gpointer text) {
  g_autofree gchar *line = NULL;
  GIOStatus status = g_io_channel_read_line(channel, &line, NULL, NULL, NULL);
  if (status == G_IO_STATUS_NORMAL) g_string_append(text, line);
  return status == G_IO_STATUS_NORMAL || status == G_IO_STATUS_AGAIN;
}

static void collect(int fd, GString *text) {
  g_autoptr(GIOChannel) channel = g_io_channel_unix_new(fd);
  g_io_channel_set_close_on_unref(channel, TRUE);
  g_io_channel_set_flags(channel, G_IO_FLAG_NONBLOCK, NULL);
  g_io_add_watch_full(channel, G_PRIORITY_DEFAULT, G_IO_IN | G_IO_HUP, on_readable, text, finish_one);
}

static void on_child_exit(GPid pid, gint wait_status, gpointer user_data) {
  exit_code = WEXITSTATUS(wait_status);
  g_spawn_close_pid(pid);
  finish_one(NULL);
}

int main(void) {
  gchar *argv[] = {"sh", "-c", "for n in 1 2 3; do echo out $n; echo err $n >&2; done; exit 3", NULL};
  g_autoptr(GString) output = g_string_new(NULL);
  g_autoptr(GString) errors = g_string_new(NULL);
  g_autoptr(GError) error = NULL;
  GPid pid;
  int output_fd, errors_fd;

  if (!g_spawn_async_with_pipes(NULL, argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD,
                                NULL, NULL, &pid, NULL, &output_fd, &errors_fd, &error))
    g_error("%s", error->message);

  loop = g_main_loop_new(NULL, FALSE);
  collect(output_fd, output);
  collect(errors_fd, errors);
  g_child_watch_add(pid, on_child_exit, NULL);
  g_main_loop_run(loop);
  g_main_loop_unref(loop);

  printf("%s%sexit code %d\n", output->str, errors->str, exit_code);
  return 0;
}
