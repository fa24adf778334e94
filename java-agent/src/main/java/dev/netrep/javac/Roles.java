package dev.netrep.javac;

import com.sun.source.tree.AssertTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.InstanceOfTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewArrayTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;

/** Names the part that a node plays in its parent, where its position alone does not tell. */
final class Roles {
    private Roles() {
    }

    static String of(Tree child, Tree parent) {
        return switch (parent.getKind()) {
            case IF -> child == ((IfTree) parent).getCondition() ? "condition" : "body";
            case WHILE_LOOP -> child == ((WhileLoopTree) parent).getCondition() ? "condition" : "body";
            case DO_WHILE_LOOP -> child == ((DoWhileLoopTree) parent).getCondition() ? "condition" : "body";
            case ASSERT -> child == ((AssertTree) parent).getCondition() ? "condition" : "value";
            case FOR_LOOP -> inFor(child, (ForLoopTree) parent);
            case ENHANCED_FOR_LOOP -> child == ((EnhancedForLoopTree) parent).getStatement() ? "body"
                    : child instanceof VariableTree ? "parameter" : "value";
            case VARIABLE -> child == ((VariableTree) parent).getInitializer() ? "value" : "type";
            case TYPE_CAST -> child == ((TypeCastTree) parent).getExpression() ? "value" : "type";
            case INSTANCE_OF -> child == ((InstanceOfTree) parent).getExpression() ? "value" : "type";
            case METHOD -> child == ((MethodTree) parent).getBody() ? "body"
                    : child instanceof VariableTree ? "parameter" : "type";
            case LAMBDA_EXPRESSION -> child == ((LambdaExpressionTree) parent).getBody() ? "body" : "parameter";
            case METHOD_INVOCATION -> inCall(child, (MethodInvocationTree) parent);
            case NEW_CLASS -> ((NewClassTree) parent).getArguments().contains(child) ? "argument"
                    : child == ((NewClassTree) parent).getIdentifier() ? "type" : "other";
            case NEW_ARRAY -> ((NewArrayTree) parent).getDimensions().contains(child) ? "argument"
                    : child == ((NewArrayTree) parent).getType() ? "type" : "value";
            case CASE -> inCase(child, (CaseTree) parent);
            case CATCH -> child instanceof VariableTree ? "parameter" : "body";
            case TRY, LABELED_STATEMENT -> "other";
            case BLOCK -> "statement";
            case CLASS, ENUM, INTERFACE, RECORD -> child instanceof ExpressionTree ? "type" : "other";
            // Since JDK 21 a node of this kind stands between a case and its constant.
            default -> "CONSTANT_CASE_LABEL".equals(parent.getKind().name()) ? "label" : "value";
        };
    }

    private static String inFor(Tree child, ForLoopTree loop) {
        return child == loop.getCondition() ? "condition" : child == loop.getStatement() ? "body" : "header";
    }

    private static String inCall(Tree child, MethodInvocationTree call) {
        return child == call.getMethodSelect() ? "callee" : call.getArguments().contains(child) ? "argument" : "type";
    }

    private static String inCase(Tree child, CaseTree branch) {
        if (child == branch.getBody()) {
            return "body";
        }
        return child instanceof StatementTree ? "statement" : "label";
    }
}
