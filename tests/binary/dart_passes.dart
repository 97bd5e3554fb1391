// Five faulty passes and a correct one, as a worker. Its argument names the pass.
import 'package:kernel/kernel.dart';

import '../../dart/lockstep_worker.dart';

/// The body no longer runs before the first test.
class DoToWhile extends Transformer {
  @override
  TreeNode visitDoStatement(DoStatement node) {
    node.transformChildren(this);
    return WhileStatement(node.condition, node.body);
  }
}

/// The finalizer runs only if the body ends normally.
class InlineFinalizer extends Transformer {
  @override
  TreeNode visitTryFinally(TryFinally node) {
    node.transformChildren(this);
    return Block([node.body, node.finalizer]);
  }
}

/// Sorting the arguments also sorts their effects.
class SortNamedArguments extends Transformer {
  @override
  TreeNode visitArguments(Arguments node) => node
    ..transformChildren(this)
    ..named.sort((left, right) => left.name.compareTo(right.name));
}

/// The initializer runs even if the variable is never read.
class EagerLateLocals extends Transformer {
  @override
  TreeNode visitVariableDeclaration(VariableDeclaration node) => node
    ..transformChildren(this)
    ..isLate = node.isLate && node.initializer == null;
}

/// A future that fails now does so outside any `try` around the `return`.
class DropReturnAwait extends Transformer {
  @override
  TreeNode visitReturnStatement(ReturnStatement node) {
    node.transformChildren(this);
    return switch (node.expression) {
      AwaitExpression(:final Expression operand) => ReturnStatement(operand),
      _ => node,
    };
  }
}

/// `!c ? a : b` for `c ? b : a`, and the same for `if`, which is right.
class SwapBranches extends Transformer {
  @override
  TreeNode visitConditionalExpression(ConditionalExpression node) {
    node.transformChildren(this);
    return ConditionalExpression(Not(node.condition), node.otherwise, node.then, node.staticType);
  }

  @override
  TreeNode visitIfStatement(IfStatement node) {
    node.transformChildren(this);
    return IfStatement(Not(node.condition), node.otherwise ?? Block([]), node.then);
  }
}

final Map<String, Transformer> passes = {
  'do-to-while': DoToWhile(),
  'inline-finalizer': InlineFinalizer(),
  'sort-named-arguments': SortNamedArguments(),
  'eager-late-locals': EagerLateLocals(),
  'drop-return-await': DropReturnAwait(),
  'swap-branches': SwapBranches(),
};

void main(List<String> arguments) => serve((component) => component.transformChildren(passes[arguments.single]!));
