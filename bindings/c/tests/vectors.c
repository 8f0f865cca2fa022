// The frozen vectors, with every fact and coin behind a callback.

#include "support.h"

// A fact or a result that the case does not give is NULL.
typedef struct {
  const char *name, *script, *witness, *policy;
  bool verify;
  const char *height, *total_coins, *slash, *tx_hash, *caller, *fields, *addresses;
  const char *oracle_root, *accounts_root, *channels_root;
  const char *error, *stack, *gas_used, *ram_peak;
} ScriptCase;

typedef struct {
  const char *name, *chain;
  uint32_t height;
  // A coin is the list of its id, amount, address, data, height and line.
  const char *bytes, *coins, *expected, *expected_of_block;
} TransactionCase;

#include "cases.inc"

static TollscriptAnswer give_bytes(const char *text, uint8_t *out) {
  if (!text) return TOLLSCRIPT_ABSENT;
  TollscriptBytes bytes = unhex(text);
  memcpy(out, bytes.data, bytes.length);
  drop(bytes);
  return TOLLSCRIPT_ANSWERED;
}

static TollscriptAnswer give_value(const char *text, TollscriptValue **out) {
  if (!text) return TOLLSCRIPT_ABSENT;
  *out = read_value(text);
  return TOLLSCRIPT_ANSWERED;
}

#define DIGEST(fact)                                       \
  static TollscriptAnswer fact(void *user, uint8_t *out) { \
    return give_bytes(((ScriptCase *)user)->fact, out);    \
  }
#define NUMBER(fact, type)                              \
  static TollscriptAnswer fact(void *user, type *out) { \
    const char *text = ((ScriptCase *)user)->fact;      \
    if (!text) return TOLLSCRIPT_ABSENT;                \
    *out = strtoull(text, NULL, 10);                    \
    return TOLLSCRIPT_ANSWERED;                         \
  }

DIGEST(tx_hash)
DIGEST(oracle_root)
DIGEST(accounts_root)
DIGEST(channels_root)
NUMBER(height, uint32_t)
NUMBER(total_coins, uint64_t)
NUMBER(slash, bool)

static TollscriptAnswer caller(void *user, TollscriptValue **out) {
  return give_value(((ScriptCase *)user)->caller, out);
}

static TollscriptAnswer tx_field(void *user, uint32_t number, TollscriptValue **out) {
  return give_value(element(((ScriptCase *)user)->fields, number), out);
}

// The list in `table` whose first element is `key`.
static const char *find(const char *table, const uint8_t *key, size_t length) {
  const char *row;
  for (size_t at = 0; (row = element(table, at)); at++) {
    if (equals_hex(key, length, element(row, 0))) return row;
  }
  return NULL;
}

static TollscriptAnswer address_of_id(void *user, TollscriptBytes id, TollscriptValue **out) {
  const char *pair = find(((ScriptCase *)user)->addresses, id.data, id.length);
  return give_value(pair ? element(pair, 1) : NULL, out);
}

static bool is_number(const char *expected, uint64_t got) {
  return !expected || strtoull(expected, NULL, 10) == got;
}

static bool is_stack(const char *expected, const TollscriptResult *result) {
  if (!expected) return true;
  char *text;
  size_t length;
  FILE *out = open_memstream(&text, &length);
  TollscriptValue *value;
  fputc('[', out);
  for (size_t at = 0; (value = tollscript_result_stack(result, at)); at++) write_value(out, value);
  fputc(']', out);
  fclose(out);
  bool is_equal = strcmp(text, expected) == 0;
  free(text);
  return is_equal;
}

static bool is_error(const char *expected, const TollscriptResult *result) {
  TollscriptStatus status = tollscript_result_status(result);
  if (!expected) return status == TOLLSCRIPT_ACCEPTED;
  return status == TOLLSCRIPT_REJECTED &&
         (strcmp(expected, "*") == 0 || strcmp(expected, tollscript_result_error(result)) == 0);
}

static bool script_passes(ScriptCase test) {
  TollscriptContext context = {
      .user = &test,
      .height = height,
      .total_coins = total_coins,
      .slash = slash,
      .oracle_root = oracle_root,
      .accounts_root = accounts_root,
      .channels_root = channels_root,
      .tx_hash = tx_hash,
      .tx_field = tx_field,
      .caller = caller,
      .address_of_id = address_of_id,
  };
  TollscriptPolicy *policy = tollscript_policy_new(test.policy, NULL);
  TollscriptBytes script = unhex(test.script), witness = unhex(test.witness);
  TollscriptResult *result =
      (test.verify ? tollscript_verify : tollscript_execute)(script, witness, &context, policy);
  bool passes = is_error(test.error, result) && is_stack(test.stack, result) &&
                is_number(test.gas_used, tollscript_result_gas(result)) &&
                is_number(test.ram_peak, tollscript_result_ram_peak(result));
  tollscript_result_free(result);
  tollscript_policy_free(policy);
  drop(script);
  drop(witness);
  return passes;
}

typedef struct {
  const char *coins;
  // That of the last coin, which must outlive the callback.
  TollscriptBytes data;
} Store;

static TollscriptAnswer coin(void *user, TollscriptCoin *out) {
  Store *store = user;
  const char *row = find(store->coins, out->id, 32);
  if (!row) return TOLLSCRIPT_ABSENT;
  drop(store->data);
  out->amount = strtoull(element(row, 1), NULL, 16);
  give_bytes(element(row, 2), out->address);
  out->data = store->data = unhex(element(row, 3));
  out->height = strtoul(element(row, 4), NULL, 16);
  return give_bytes(element(row, 5), out->line);
}

// It frees the result.
static bool is_verdict(const char *expected, TollscriptResult *result) {
  char text[200] = "";
  FILE *out = fmemopen(text, sizeof(text), "w");
  if (tollscript_result_status(result) == TOLLSCRIPT_ACCEPTED) {
    write_hex(out, tollscript_result_id(result, 0), 32);
    fprintf(out, " %" PRIu64 " %" PRIu64, tollscript_result_gas(result), tollscript_result_fee(result));
  } else if (tollscript_result_status(result) == TOLLSCRIPT_REJECTED) {
    fprintf(out, "%s %" PRId64, tollscript_result_error(result), tollscript_result_input(result));
  }
  fclose(out);
  tollscript_result_free(result);
  return strcmp(text, expected) == 0;
}

// Alone, and as a block: before the cache has its signatures, and after.
static bool transaction_passes(TransactionCase test) {
  Store store = {test.coins, {NULL, 0}};
  TollscriptChain *chain = tollscript_chain_new(test.chain, NULL);
  TollscriptCache *cache = tollscript_cache_new(16);
  TollscriptNode node = {.chain = chain, .height = test.height, .user = &store, .coin = coin, .cache = cache};
  TollscriptBytes bytes = unhex(test.bytes);
  bool passes = is_verdict(test.expected_of_block, tollscript_validate_block(&node, &bytes, 1)) &&
                is_verdict(test.expected, tollscript_validate_transaction(&node, bytes));
  node.threads = true;
  passes = passes && is_verdict(test.expected_of_block, tollscript_validate_block(&node, &bytes, 1));
  drop(bytes);
  drop(store.data);
  tollscript_cache_free(cache);
  tollscript_chain_free(chain);
  return passes;
}

int main(void) {
  int failures = 0;
  for (size_t at = 0; at < COUNT(SCRIPT_CASES); at++) {
    if (script_passes(SCRIPT_CASES[at])) continue;
    fprintf(stderr, "failed: %s\n", SCRIPT_CASES[at].name);
    failures++;
  }
  for (size_t at = 0; at < COUNT(TRANSACTION_CASES); at++) {
    if (transaction_passes(TRANSACTION_CASES[at])) continue;
    fprintf(stderr, "failed: %s\n", TRANSACTION_CASES[at].name);
    failures++;
  }
  printf("%zu scripts, %zu transactions, %d failed\n", COUNT(SCRIPT_CASES), COUNT(TRANSACTION_CASES), failures);
  return failures > 0;
}
