// Times the spend of SCRIPT WITNESS TX_HASH.

#include <time.h>

#include "../c/tests/support.h"

enum { SPENDS = 50 };

static TollscriptAnswer tx_hash(void *user, uint8_t *out) {
  memcpy(out, user, 32);
  return TOLLSCRIPT_ANSWERED;
}

static double microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e6 + now.tv_nsec / 1e3;
}

int main(int count, char **arguments) {
  CHECK(count == 4);
  TollscriptBytes script = unhex(arguments[1]), witness = unhex(arguments[2]);
  TollscriptContext context = {.user = (void *)unhex(arguments[3]).data, .tx_hash = tx_hash};
  TollscriptPolicy *policy = tollscript_policy_new("{}", NULL);
  double least = 1e30;
  for (int round = 0; round < 200; round++) {
    double start = microseconds();
    for (int spend = 0; spend < SPENDS; spend++) {
      TollscriptResult *result = tollscript_verify(script, witness, &context, policy);
      CHECK(tollscript_result_status(result) == TOLLSCRIPT_ACCEPTED);
      tollscript_result_free(result);
    }
    double time = microseconds() - start;
    if (time < least) least = time;
  }
  printf("%f\n", least / SPENDS);
}
