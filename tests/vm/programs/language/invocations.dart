// What `noSuchMethod` is told of a call.
import '../support/rows.dart';

abstract class Promised {
  Object? named({int? z, int? b});
}

class Proxy implements Promised {
  @override
  noSuchMethod(Invocation call) => [call.memberName, call.typeArguments, call.positionalArguments, call.namedArguments];
}

void main() => rows([
  () => opaque(Proxy()).missing<int>(1, z: noted(2), b: noted(3), Z: 4),
  () => opaque(Proxy())(z: 1, b: 2),
  () => Proxy().named(z: 1, b: 2),
  () => opaque(Object()).missing(z: 1, b: 2),
]);
