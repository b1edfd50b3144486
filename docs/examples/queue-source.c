/* A GSource that hands out the items of a queue, one an iteration. Its port is queue-source.mjs. */
#include <glib.h>
#include <stdio.h>

typedef gboolean (*QueueFunc)(int item, gpointer user_data);

typedef struct {
  GSource parent;
  GQueue items;
} QueueSource;

static gboolean queue_prepare(GSource *source, gint *timeout) {
  *timeout = -1;
  return !g_queue_is_empty(&((QueueSource *)source)->items);
}

static gboolean queue_dispatch(GSource *source, GSourceFunc callback, gpointer user_data) {
  gpointer item = g_queue_pop_head(&((QueueSource *)source)->items);
  return ((QueueFunc)callback)(GPOINTER_TO_INT(item), user_data);
}

static void queue_finalize(GSource *source) {
  GQueue *items = &((QueueSource *)source)->items;
  printf("finalized with %u left\n", g_queue_get_length(items));
  g_queue_clear(items);
}

static GSourceFuncs queue_funcs = {queue_prepare, NULL, queue_dispatch, queue_finalize};

static gboolean produce(gpointer user_data) {
  static int next = 1;
  QueueSource *queue = user_data;
  printf("pushing %d to %d\n", next, next + 2);
  for (int i = 0; i < 3; i++) g_queue_push_tail(&queue->items, GINT_TO_POINTER(next++));
  return G_SOURCE_CONTINUE;
}

static gboolean consume(int item, gpointer user_data) {
  printf("item %d\n", item);
  return item < 7;
}

static void on_removed(gpointer loop) {
  printf("callback released\n");
  g_main_loop_quit(loop);
}

int main(void) {
  g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
  GSource *queue = g_source_new(&queue_funcs, sizeof(QueueSource));

  g_source_set_callback(queue, G_SOURCE_FUNC(consume), loop, on_removed);
  g_source_attach(queue, NULL);
  g_source_unref(queue);
  /* Less urgent than the queue, so it runs only when that is empty. */
  g_idle_add(produce, queue);
  g_main_loop_run(loop);
  return 0;
}
