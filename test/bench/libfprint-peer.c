// Runs libfprint on prints, through its virtual image device.
//   libfprint-peer PRINTS, with FP_VIRTUAL_IMAGE set to a socket path and G_MESSAGES_DEBUG=all
// PRINTS holds, for each print, its width and height as 32-bit integers and then its pixels, which is also what the
// device takes. Prints "extract MS", "search MS" (CPU time for each) and a line "A B SCORE" for each pair.
#include <fprint.h>
#include <gio/gunixsocketaddress.h>
#include <stdio.h>
#include <time.h>

typedef struct {
  gint32 width, height;
  const char* message;
} Picture;

static GOutputStream* to_device;
static const Picture* on_glass;
static GArray* scores;

static double cpu_ms(void) { return 1000.0 * clock() / CLOCKS_PER_SEC; }

// The library gives scores only in its debug log.
static GLogWriterOutput collect_score(GLogLevelFlags level, const GLogField* fields, gsize count, gpointer unused) {
  (void)level, (void)unused;
  for (gsize index = 0; index < count; index++) {
    const char* found = strcmp(fields[index].key, "MESSAGE") ? NULL : strstr(fields[index].value, "score ");
    int score;
    if (found && sscanf(found, "score %d/", &score) == 1) g_array_append_val(scores, score);
  }
  return G_LOG_WRITER_HANDLED;
}

static gpointer send_picture(gpointer unused) {
  g_output_stream_write_all(to_device, on_glass->message, 8 + on_glass->width * on_glass->height, NULL, NULL, NULL);
  return unused;
}

// A picture may be larger than the socket's buffer, so another thread writes it.
static void touch_when_asked(FpDevice* device) {
  if (fp_device_get_finger_status(device) == FP_FINGER_STATUS_NEEDED)
    g_thread_unref(g_thread_new(NULL, send_picture, NULL));
}

static void note_done(GObject* image, GAsyncResult* result, gpointer done) {
  fp_image_detect_minutiae_finish(FP_IMAGE(image), result, NULL);
  *(gboolean*)done = TRUE;
}

static double extraction_ms(const GArray* pictures) {
  const double start = cpu_ms();
  for (guint index = 0; index < pictures->len; index++) {
    const Picture* picture = &g_array_index(pictures, Picture, index);
    g_autoptr(FpImage) image = fp_image_new(picture->width, picture->height);
    gsize size;
    guchar* pixels = (guchar*)fp_image_get_data(image, &size);
    memcpy(pixels, picture->message + 8, size);
    gboolean done = FALSE;
    fp_image_detect_minutiae(image, NULL, note_done, &done);
    while (!done) g_main_context_iteration(NULL, TRUE);
  }
  return (cpu_ms() - start) / pictures->len;
}

static FpDevice* open_virtual_device(void) {
  GPtrArray* devices = fp_context_get_devices(fp_context_new());
  for (guint index = 0; index < devices->len; index++) {
    FpDevice* device = devices->pdata[index];
    if (strcmp(fp_device_get_driver(device), "virtual_image") || !fp_device_open_sync(device, NULL, NULL)) continue;
    GSocketConnectable* address = G_SOCKET_CONNECTABLE(g_unix_socket_address_new(g_getenv("FP_VIRTUAL_IMAGE")));
    to_device =
        g_io_stream_get_output_stream(G_IO_STREAM(g_socket_client_connect(g_socket_client_new(), address, NULL, NULL)));
    g_signal_connect(device, "notify::finger-status", G_CALLBACK(touch_when_asked), NULL);
    return device;
  }
  fputs("libfprint has no virtual_image device.\n", stderr);
  exit(1);
}

int main(int argc, char** argv) {
  char* bytes;
  gsize size;
  if (argc != 2 || !g_file_get_contents(argv[1], &bytes, &size, NULL)) return 1;
  GArray* pictures = g_array_new(FALSE, FALSE, sizeof(Picture));
  for (Picture picture = {0, 0, bytes}; picture.message < bytes + size;
       picture.message += 8 + picture.width * picture.height) {
    memcpy(&picture, picture.message, 8);
    g_array_append_val(pictures, picture);
  }
  scores = g_array_new(FALSE, FALSE, sizeof(int));
  g_log_set_writer_func(collect_score, NULL, NULL);
  const double extraction = extraction_ms(pictures);

  // A verification hands back the scanned print, which holds one sample; an enrolled print would hold five.
  FpDevice* device = open_virtual_device();
  on_glass = &g_array_index(pictures, Picture, 0);
  FpPrint* enrolled = fp_device_enroll_sync(device, fp_print_new(device), NULL, NULL, NULL, NULL);
  GPtrArray* prints = g_ptr_array_new();
  double searching = 0;
  guint comparisons = 0;
  for (guint probe = 0; probe < pictures->len; probe++) {
    on_glass = &g_array_index(pictures, Picture, probe);
    // A search stops at its first match, so it is run again on the rest.
    for (guint next = 0; next < probe;) {
      g_autoptr(GPtrArray) rest = g_ptr_array_new();
      for (guint index = next; index < probe; index++) g_ptr_array_add(rest, prints->pdata[index]);
      g_array_set_size(scores, 0);
      const double start = cpu_ms();
      if (!fp_device_identify_sync(device, rest, NULL, NULL, NULL, NULL, NULL, NULL) || scores->len == 0) return 1;
      if (scores->len > 50) searching += cpu_ms() - start - extraction, comparisons += scores->len;
      for (guint index = 0; index < scores->len; index++)
        printf("%u %u %d\n", next++, probe, g_array_index(scores, int, index));
    }
    FpPrint* scanned = NULL;
    gboolean match;
    if (!fp_device_verify_sync(device, enrolled, NULL, NULL, NULL, &match, &scanned, NULL)) return 1;
    g_ptr_array_add(prints, scanned);
  }
  printf("extract %f\nsearch %f\n", extraction, searching / comparisons);
  return 0;
}
