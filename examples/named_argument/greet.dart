String join(String first, {required String last}) => '$first $last';

String greet(String word, dynamic name) => join(last: name, word);

void main() => print(greet('Hello', 'Dash'));
