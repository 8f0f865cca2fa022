// Hex, values as text, and a check that is never compiled out.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tollscript.h>

#define CHECK(test)                                                       \
  do {                                                                    \
    if (!(test)) {                                                        \
      fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #test);  \
      exit(1);                                                            \
    }                                                                     \
  } while (0)
#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static inline int digit(char letter) { return letter <= '9' ? letter - '0' : letter - 'a' + 10; }

// The bytes of the hex at the start of `text`. Free them with `drop`.
static inline TollscriptBytes unhex(const char *text) {
  size_t length = strspn(text, "0123456789abcdef") / 2;
  uint8_t *data = malloc(length + 1);
  for (size_t at = 0; at < length; at++) {
    data[at] = digit(text[2 * at]) * 16 + digit(text[2 * at + 1]);
  }
  return (TollscriptBytes){data, length};
}

static inline void drop(TollscriptBytes bytes) { free((void *)bytes.data); }

static inline void write_hex(FILE *out, const uint8_t *data, size_t length) {
  for (size_t at = 0; at < length; at++) {
    fputc("0123456789abcdef"[data[at] / 16], out);
    fputc("0123456789abcdef"[data[at] % 16], out);
  }
}

// A value is hex, or a list such as `[aa,[],]`. This gives what follows it.
static inline const char *skip_value(const char *text) {
  for (int depth = 0; *text && (depth > 0 || *text != ','); text++) {
    depth += (*text == '[') - (*text == ']');
  }
  return text;
}

// Where a list's element starts, or NULL past the last.
static inline const char *element(const char *list, size_t index) {
  const char *text = list + 1;
  for (; index > 0 && *text != ']'; index--) text = skip_value(text) + 1;
  return *text == ']' ? NULL : text;
}

static inline TollscriptValue *read_value(const char *text) {
  if (*text != '[') {
    TollscriptBytes bytes = unhex(text);
    TollscriptValue *binary = tollscript_value_binary(bytes);
    drop(bytes);
    return binary;
  }
  size_t count = 0;
  while (element(text, count)) count++;
  TollscriptValue **elements = calloc(count + 1, sizeof(*elements));
  for (size_t at = 0; at < count; at++) elements[at] = read_value(element(text, at));
  TollscriptValue *list = tollscript_value_list(elements, count);
  free(elements);
  return list;
}

// Writes the value and a comma, and frees it.
static inline void write_value(FILE *out, TollscriptValue *value) {
  size_t length = tollscript_value_length(value);
  if (tollscript_value_is_list(value)) {
    TollscriptValue **elements = calloc(length + 1, sizeof(*elements));
    CHECK(tollscript_value_elements(value, elements, length));
    fputc('[', out);
    for (size_t at = 0; at < length; at++) write_value(out, elements[at]);
    fputc(']', out);
    free(elements);
  } else {
    uint8_t *data = malloc(length + 1);
    CHECK(tollscript_value_bytes(value, data, length));
    write_hex(out, data, length);
    free(data);
  }
  fputc(',', out);
  tollscript_value_free(value);
}

static inline bool equals_hex(const uint8_t *data, size_t length, const char *text) {
  TollscriptBytes other = unhex(text);
  bool is_equal = other.length == length && (length == 0 || memcmp(other.data, data, length) == 0);
  drop(other);
  return is_equal;
}
