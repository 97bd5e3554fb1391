final class Cart {
  final _prices = <int>[];
  int? _total;

  void add(int price) {
    _prices.add(price);
    _total = null;
  }

  void clear() => _prices.clear();
  int get total => _total ??= _prices.fold<int>(0, (sum, price) => sum + price);
}
