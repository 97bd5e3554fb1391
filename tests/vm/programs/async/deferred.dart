// When a deferred import becomes usable, among timers that start a microtask apart.
import 'dart:async';

import '../support/rows.dart' deferred as later;

void probe(int depth) {
  Timer.run(() {
    try {
      print('$depth: ${later.opaque('loaded')}');
    } on Error {
      print('$depth: not loaded');
    }
  });
  if (depth < 3) scheduleMicrotask(() => probe(depth + 1));
}

Future<void> main() async {
  for (var round = 0; round < 2; round++) {
    final loading = later.loadLibrary();
    probe(0);
    await loading;
    print('done');
  }
}
