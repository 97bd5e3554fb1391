// Private names that another library also uses.
class Secretive {
  int _value = 1;
}

mixin Counter {
  int _value = 0;
  int next() => ++_value;
  Object? peek(dynamic other) => other._value;
}

int reveal(Secretive secretive) => secretive._value;
