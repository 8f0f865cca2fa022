// Wrong calls, failing callbacks, host functions, and a block's changes.

#include "support.h"

#define BYTES(...) ((TollscriptBytes){(uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})})

static const TollscriptBytes NONE = {NULL, 0};
static const uint8_t ONE = 0x8d, TWO = 0x8e, HEIGHT = 0x5c, HOST = 0xca;

// It frees the result.
static TollscriptStatus status_of(TollscriptResult *result) {
  TollscriptStatus status = tollscript_result_status(result);
  CHECK((tollscript_result_message(result) == NULL) == (status == TOLLSCRIPT_ACCEPTED));
  CHECK((tollscript_result_error(result) != NULL) == (status == TOLLSCRIPT_REJECTED));
  tollscript_result_free(result);
  return status;
}

static void wrong_calls(const TollscriptPolicy *policy) {
  CHECK(status_of(tollscript_verify(BYTES(ONE), NONE, NULL, policy)) == TOLLSCRIPT_ACCEPTED);
  CHECK(status_of(tollscript_verify(BYTES(ONE), NONE, NULL, NULL)) == TOLLSCRIPT_BAD_ARGUMENT);
  TollscriptBytes null = {NULL, 1}, endless = {&ONE, SIZE_MAX};
  CHECK(status_of(tollscript_verify(null, NONE, NULL, policy)) == TOLLSCRIPT_BAD_ARGUMENT);
  CHECK(status_of(tollscript_verify(NONE, endless, NULL, policy)) == TOLLSCRIPT_BAD_ARGUMENT);
  CHECK(status_of(tollscript_validate_transaction(NULL, NONE)) == TOLLSCRIPT_BAD_ARGUMENT);
  CHECK(status_of(tollscript_validate_block(&(TollscriptNode){0}, NULL, 0)) == TOLLSCRIPT_BAD_ARGUMENT);
  CHECK(tollscript_result_status(NULL) == TOLLSCRIPT_BAD_ARGUMENT);
  CHECK(tollscript_value_list((TollscriptValue *[]){tollscript_value_int(1), NULL}, 2) == NULL);

  char *error;
  CHECK(tollscript_policy_new("{\"max_gaz\": 1}", &error) == NULL && strstr(error, "max_gas"));
  tollscript_string_free(error);
  CHECK(tollscript_chain_new(NULL, NULL) == NULL);
  TollscriptCache *cache = tollscript_cache_new(0);
  CHECK(cache != NULL);
  tollscript_cache_free(cache);
}

static TollscriptAnswer answer_height(void *user, uint32_t *out) {
  *out = 1;
  return *(TollscriptAnswer *)user;
}

static void a_failing_callback_gives_no_verdict(const TollscriptPolicy *policy) {
  TollscriptAnswer answer = TOLLSCRIPT_ANSWERED;
  TollscriptContext context = {.user = &answer, .height = answer_height};
  CHECK(status_of(tollscript_verify(BYTES(HEIGHT), NONE, &context, policy)) == TOLLSCRIPT_ACCEPTED);
  answer = TOLLSCRIPT_ABSENT;
  CHECK(status_of(tollscript_verify(BYTES(HEIGHT), NONE, &context, policy)) == TOLLSCRIPT_REJECTED);
  answer = 0;
  CHECK(status_of(tollscript_verify(BYTES(HEIGHT), NONE, &context, policy)) == TOLLSCRIPT_NODE_FAILURE);
}

// Host function 1 gives its operand back. Function 2 makes a list that nests far too deep.
static TollscriptAnswer host(void *user, uint32_t number, TollscriptHostCall *call) {
  tollscript_host_charge(call, *(uint64_t *)user);
  TollscriptValue *value = tollscript_host_pop(call);
  for (int depth = 0; number == 2 && depth < 200000; depth++) value = tollscript_value_list(&value, 1);
  tollscript_host_push(call, value);
  return TOLLSCRIPT_ANSWERED;
}

static void host_functions_are_metered(const TollscriptPolicy *policy) {
  uint64_t price = 10;
  TollscriptContext context = {.user = &price, .host = host};
  CHECK(status_of(tollscript_verify(BYTES(ONE, ONE, HOST), NONE, &context, policy)) == TOLLSCRIPT_ACCEPTED);
  CHECK(status_of(tollscript_verify(BYTES(ONE, HOST), NONE, &context, policy)) == TOLLSCRIPT_REJECTED);
  CHECK(status_of(tollscript_verify(BYTES(ONE, TWO, HOST), NONE, &context, policy)) != TOLLSCRIPT_ACCEPTED);
  price = UINT64_MAX;
  CHECK(status_of(tollscript_verify(BYTES(ONE, ONE, HOST), NONE, &context, policy)) == TOLLSCRIPT_REJECTED);
}

// A coin of 50 whose script is `1`, and a transaction that pays 49 of it to the same address.
#define ID "0101010101010101010101010101010101010101010101010101010101010101"
#define ADDRESS "842a185fa66d860704035aba79a86d0a2b24e9c379eff6f1d13acf0ca83aafd4"
static const char *const PAYMENT =
    "0100000000ffffffff00000001" ID "000000000000006400000000"
    "000000010000000000000031" ADDRESS "0000000000000000"
    "00000001000000018d00000000";

static TollscriptAnswer one_coin(void *user, TollscriptCoin *coin) {
  if (!equals_hex(coin->id, 32, ID)) return TOLLSCRIPT_ABSENT;
  TollscriptBytes address = unhex(ADDRESS);
  memcpy(coin->address, address.data, 32);
  drop(address);
  coin->amount = 50;
  return *(TollscriptAnswer *)user;
}

static TollscriptAnswer fee_of_two(void *user, uint64_t gas, uint64_t fee, TollscriptBytes extra) {
  (void)user, (void)gas, (void)extra;
  return fee >= 2 ? TOLLSCRIPT_ANSWERED : TOLLSCRIPT_REFUSED;
}

static void blocks(void) {
  TollscriptAnswer answer = TOLLSCRIPT_ANSWERED;
  TollscriptChain *chain = tollscript_chain_new("{\"id\": \"" ID "\"}", NULL);
  TollscriptNode node = {.chain = chain, .height = 7, .user = &answer, .coin = one_coin};
  TollscriptBytes payment = unhex(PAYMENT), twice[] = {payment, payment};

  TollscriptResult *result = tollscript_validate_block(&node, twice, 1);
  TollscriptCoin coin;
  CHECK(tollscript_result_spent(result, 0, &coin) && equals_hex(coin.id, 32, ID));
  CHECK(tollscript_result_created(result, 0, &coin) && coin.amount == 49 && coin.height == 7);
  CHECK(!tollscript_result_created(result, 1, &coin) && tollscript_result_fee(result) == 1);
  tollscript_result_free(result);

  result = tollscript_validate_block(&node, twice, 2);
  CHECK(strcmp(tollscript_result_error(result), "missing_coin") == 0);
  CHECK(tollscript_result_transaction(result) == 1);
  tollscript_result_free(result);

  uint8_t one[32], two[32];
  CHECK(tollscript_block_root(chain, twice, 1, one) && tollscript_block_root(chain, twice, 2, two));
  CHECK(memcmp(one, two, 32) != 0);
  CHECK(tollscript_mint(chain, 0, &coin) && memcmp(coin.id, coin.line, 32) == 0);

  for (TollscriptBytes cut = {payment.data, 0}; cut.length < payment.length; cut.length++) {
    CHECK(status_of(tollscript_validate_transaction(&node, cut)) == TOLLSCRIPT_REJECTED);
  }
  node.allows = fee_of_two;
  CHECK(status_of(tollscript_validate_transaction(&node, payment)) == TOLLSCRIPT_REJECTED);
  answer = -1;
  CHECK(status_of(tollscript_validate_transaction(&node, payment)) == TOLLSCRIPT_NODE_FAILURE);
  drop(payment);
  tollscript_chain_free(chain);
}

int main(void) {
  TollscriptPolicy *policy = tollscript_policy_new("{\"preset\": \"contract\", \"host\": true}", NULL);
  wrong_calls(policy);
  a_failing_callback_gives_no_verdict(policy);
  host_functions_are_metered(policy);
  blocks();
  tollscript_policy_free(policy);
}
