final class Cart {
  final _prices = <int>[];

  void add(int price) => _prices.add(price);
  void clear() => _prices.clear();
  int get total => _prices.fold(0, (sum, price) => sum + price);
}
