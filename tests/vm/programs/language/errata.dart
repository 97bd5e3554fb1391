// The programs of proofs-notes/errata.md, in its order, as near as Dart source can write them.
class A {
  A() {
    return;
  }

  String name() => 'A';
  int Function(int) get twice => (n) => 2 * n;
  int size([int n = 1]) => n;
  bool operator ==(Object other) => true;
  noSuchMethod(Invocation call) => call.isGetter;
  String toString() {
    print('toString');
    return 'a';
  }

  set depth(int n) {
    out:
    {
      if (n > 0) depth = n - 1;
      break out;
    }
    print(n);
  }
}

class B extends A {
  String name() => 'B${super.name()}';
  int size([int n = 2]) => n;
}

class C extends B {}

class Announced extends A {
  Announced() {
    print('B');
  }
}

int runs = 0;
final int value = compute();
int compute() {
  if (++runs == 1) throw 'first';
  return runs == 2 ? value + 10 : runs;
}

set ignored(int n) {
  return;
}

int one() {
  print('one');
  return 1;
}

Future<void> work() async {
  print('started');
  await 1;
  print('resumed');
}

void printThrown(void Function() body, [Object? Function(Object)? describe]) {
  try {
    body();
  } catch (error) {
    print(describe == null ? error : describe(error));
  }
}

void main() {
  print(C().name());
  A().depth = 1;
  printThrown(() {
    try {
      print('body');
      throw 1;
    } finally {
      print('finalizer');
    }
  });
  printThrown(() {
    try {
      throw 'outer';
    } catch (_) {
      try {
        throw 'inner';
      } finally {
        rethrow;
      }
    }
  });
  printThrown(() => throw null as dynamic, (error) => error is TypeError);

  printThrown(() => print(value));
  printThrown(() => print(value), (error) => error is Error ? 'assigned during its initialization' : error);
  print(value);

  print(ignored = 7);
  print((Announced() as dynamic) == null);

  int local() => 1;
  print(local());

  for (int i = 1, j = i + 1; i < j; i++) print(j);
  for (var i = 0;; i++) {
    print(i);
    if (i == 1) break;
  }

  var turns = 0;
  switch (0) {
    case 0:
      continue again;
    again:
    case 1:
      print(++turns);
      if (turns < 2) continue again;
  }

  for (var i = 0; i < 2; i++) {
    switch (i) {
      case 0:
        print('first');
      case 1:
        print('last');
    }
  }
  print('after');

  try {
    'a' as int;
  } catch (error, trace) {
    print(error is TypeError);
    print(trace is StackTrace);
  }

  print((A() as dynamic).missing);
  print(A().twice(21));
  print((B() as A).size());

  const A? none = null;
  print(A() == none);
  print(A() == 1);

  print('${A()}${one()}');

  final a = A();
  print(identical(main, main));
  print(a.name == a.name);
  print(a.name == A().name);
  print(identical(const [1], const [1]));

  work();
  print('returned');
}
