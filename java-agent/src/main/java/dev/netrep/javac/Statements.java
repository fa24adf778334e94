package dev.netrep.javac;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.SwitchTree;
import com.sun.source.tree.SynchronizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;

/** Lists the statements that can be suspects. Of one that holds others, only the header counts. */
final class Statements extends TreeScanner<Void, Void> {
    private final CompilationUnitTree unit;
    private final SourcePositions positions;
    private final JsonArray found = Json.array();

    Statements(CompilationUnitTree unit, SourcePositions positions) {
        this.unit = unit;
        this.positions = positions;
    }

    JsonArray list() {
        scan(unit.getTypeDecls(), null);
        return found;
    }

    @Override
    public Void scan(Tree tree, Void unused) {
        if (tree == null) {
            return null;
        }
        if (tree instanceof ForLoopTree loop) {
            Tree last = loop.getUpdate().isEmpty()
                    ? loop.getCondition()
                    : loop.getUpdate().get(loop.getUpdate().size() - 1);
            add(tree, tree, last == null ? start(tree) + "for".length() : end(last));
            return scan(loop.getStatement(), null);
        }
        switch (tree.getKind()) {
            case IF -> add(tree, tree, end(((IfTree) tree).getCondition()));
            case WHILE_LOOP -> add(tree, tree, end(((WhileLoopTree) tree).getCondition()));
            case DO_WHILE_LOOP -> add(tree, ((DoWhileLoopTree) tree).getCondition(), end(tree));
            case ENHANCED_FOR_LOOP -> add(tree, tree, end(((EnhancedForLoopTree) tree).getExpression()));
            case SWITCH -> add(tree, tree, end(((SwitchTree) tree).getExpression()));
            case SYNCHRONIZED -> add(tree, tree, end(((SynchronizedTree) tree).getExpression()));
            case EXPRESSION_STATEMENT, RETURN, THROW, BREAK, CONTINUE, YIELD, ASSERT -> add(tree, tree, end(tree));
            case VARIABLE -> {
                if (((VariableTree) tree).getInitializer() != null) {
                    add(tree, tree, end(tree));
                }
            }
            default -> { }
        }
        return tree.accept(this, null);
    }

    private void add(Tree statement, Tree header, long headerEnd) {
        if (start(header) >= 0 && headerEnd > start(header) && end(statement) >= 0) {
            found.add(Json.array().add(start(statement)).add(end(statement)).add(start(header)).add(headerEnd));
        }
    }

    private long start(Tree tree) {
        return positions.getStartPosition(unit, tree);
    }

    private long end(Tree tree) {
        return positions.getEndPosition(unit, tree);
    }
}
