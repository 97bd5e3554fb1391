// Mixins, forwarders and private names.
import '../support/rows.dart';
import '../support/secrets.dart';

class Base<T> {
  final T first;
  Base(this.first, {String tag = 'base'}) {
    print(tag);
  }
  String get name => 'Base<$T>';
}

mixin Loud<T> on Base<T> {
  final int loudness = noted(1);
  String get name => 'Loud<$T>(${super.name})';
  void take(T value) {}
}

mixin Quiet on Base<int> {
  final int quietness = noted(2);
  String get name => 'Quiet(${super.name})';
}

class Named = Base<int> with Quiet, Loud<int>;

class Both extends Base<int> with Loud<int>, Quiet, Counter {
  final String _value = noted('own');
  Both() : super(noted(0), tag: 'both');
}

class Impostor implements Secretive {
  final bool _value = true;
}

abstract class Shape {
  int get sides;
  String scaled<T>(int by, {bool round = true});
}

class Anything implements Shape {
  noSuchMethod(Invocation call) =>
      '${call.memberName} ${call.typeArguments} ${call.positionalArguments} ${call.namedArguments}';
}

enum Level with Counting { low, high }

mixin Counting on Enum {
  int get rank => index + 1;
}

void main() => rows([
      () => Named(1).name,
      () => Both().name,
      () => (Named(1, tag: 'named') as Loud<Object>).take('a'),
      () {
        final both = Both()..next();
        return [both.next(), both._value, both.peek(both)];
      },
      () => Impostor()._value,
      () {
        try {
          return reveal(Impostor());
        } on NoSuchMethodError {
          return 'no such member';
        }
      },
      () => Anything().scaled<int>(2),
      () => Anything().sides,
      () => opaque(Anything()).other(1, a: 2),
      () => [Level.high, Level.high.rank, Level.low.name],
    ]);
