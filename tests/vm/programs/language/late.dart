import '../support/rows.dart';

late int unset;
late final int once;
late final int lazy = noted(1);

class Fields {
  static var tries = 0;
  late int plain;
  late final int fixed;
  late int? nullable = noted(null);
  late int retried = tries++ == 0 ? throw 'first' : tries;
  late final int reentrant = tries++ < 3 ? reentrant + 1 : 0;
}

void main() {
  final fields = Fields();
  rows([
    () => unset,
    () => once = 1,
    () => once = 2,
    () => lazy + lazy,
    () => fields.plain,
    () => fields..fixed = 1..fixed = 2,
    () => [fields.nullable, fields.nullable],
    () => (Fields()..nullable = 3).nullable,
    () => fields.retried,
    () => fields.retried,
    () => fields.reentrant,
    () {
      late int local;
      if (opaque(false)) local = 1;
      return local;
    },
    () {
      late final int local;
      for (var i = 0; i < 2; i++) local = i;
    },
    () {
      var source = 1;
      late final captured = noted(source);
      source = 2;
      return (() => captured)() + captured;
    },
  ]);
}
