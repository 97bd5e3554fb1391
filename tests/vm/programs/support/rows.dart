/// Prints what [body] gives or throws.
void row(Object? Function() body) {
  try {
    print(body());
  } catch (error) {
    print('throws $error');
  }
}

void rows(List<Object? Function()> bodies) => bodies.forEach(row);

/// Hides a value from the compiler's constant folding and static checks.
dynamic opaque(Object? value) => value;

T noted<T>(T value) {
  print('evaluated $value');
  return value;
}
