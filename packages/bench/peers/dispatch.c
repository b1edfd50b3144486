/* Dispatches one source for some time, beside others that never become ready. */
#include <fcntl.h>
#include <glib-unix.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static GMainLoop *loop;
static gint64 deadline = G_MAXINT64;
static long dispatches, strays;
static int ends[2];

static gboolean stray(gpointer data) { return ++strays > 0; }
static gboolean stray_fd(int fd, GIOCondition condition, gpointer data) { return stray(data); }

static gboolean count(gpointer data) {
  if (++dispatches % 256 == 0 && g_get_monotonic_time() >= deadline) g_main_loop_quit(loop);
  return TRUE;
}

static gboolean bounce(int fd, GIOCondition condition, gpointer data) {
  char byte;
  if (read(fd, &byte, 1) != 1 || write(ends[1], &byte, 1) != 1) abort();
  return count(data);
}

int main(int argc, char **argv) {
  int bystanders = atoi(argv[2]);
  loop = g_main_loop_new(NULL, FALSE);
  if (strcmp(argv[1], "idle") == 0) {
    for (int i = 0; i < bystanders; i++) g_timeout_add(3600000 + i, stray, NULL);
    g_idle_add(count, NULL);
  } else {
    int quiet[2];
    if (pipe(quiet) != 0 || pipe(ends) != 0 || write(ends[1], "", 1) != 1) abort();
    char *path = g_strdup_printf("/proc/self/fd/%d", quiet[0]);
    for (int i = 0; i < bystanders; i++) g_unix_fd_add(open(path, O_RDONLY), G_IO_IN, stray_fd, NULL);
    g_unix_fd_add(ends[0], G_IO_IN, bounce, NULL);
  }

  g_main_context_iteration(NULL, FALSE);
  gint64 start = g_get_monotonic_time();
  deadline = start + atoi(argv[3]) * 1000;
  g_main_loop_run(loop);
  double ns = (g_get_monotonic_time() - start) * 1e3 / (dispatches - 1);
  printf("{\"ns\":%f,\"result\":\"%ld strays\"}\n", ns, strays);
  return 0;
}
