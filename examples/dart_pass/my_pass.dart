import 'package:kernel/kernel.dart';

import 'lockstep_worker.dart';

/// `for (variables; condition; updates) body` to `{ variables; while (condition) { body; updates } }`
class ForToWhile extends Transformer {
  @override
  TreeNode visitForStatement(ForStatement node) {
    node.transformChildren(this);
    final Statement body = Block([node.body, ...node.updates.map(ExpressionStatement.new)]);
    return Block([...node.variables, WhileStatement(node.condition ?? BoolLiteral(true), body)]);
  }
}

void main() => serve((Component component) => component.transformChildren(ForToWhile()));
