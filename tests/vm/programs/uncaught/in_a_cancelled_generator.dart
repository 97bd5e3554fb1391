import 'dart:async';

Stream<int> numbers() async* {
  try {
    yield 1;
  } finally {
    print('finally');
    throw 'bad';
  }
}

void main() {
  late StreamSubscription<int> subscription;
  subscription = numbers().listen((_) => subscription.cancel(), onError: print);
  Timer.run(() => print('timer'));
}
