package dev.netrep.javac;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import com.eclipsesource.json.JsonObject;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeMirror;

/** Flattens an attributed tree into nodes that know their span, role, type and symbol. */
final class Outline extends TreePathScanner<Void, Integer> {
    private final Trees trees;
    private final CompilationUnitTree unit;
    private final Set<MethodTree> methods;
    private final TypeTable table;
    private final JsonArray nodes = Json.array();
    private final Map<Element, Integer> declarations = new HashMap<>();

    /** Methods that hold none of the {@code wanted} positions are left out, but for some {@link Donors}. */
    Outline(JavacTask task, CompilationUnitTree unit, long[] wanted) {
        this.trees = Trees.instance(task);
        this.unit = unit;
        this.methods = Donors.choose(unit, trees.getSourcePositions(), wanted);
        this.table = new TypeTable(task, unit);
    }

    JsonObject export() {
        scan(new TreePath(unit), null);
        JsonArray helpers = table.helpers(unit);
        return table.export().add("helpers", helpers).add("nodes", nodes);
    }

    @Override
    public Void visitCompilationUnit(CompilationUnitTree tree, Integer parent) {
        for (Tree declaration : tree.getImports()) {
            nodes.add(span(declaration));
        }
        return scan(tree.getTypeDecls(), null);
    }

    @Override
    public Void scan(Tree tree, Integer parent) {
        if (tree == null || tree.getKind() == Tree.Kind.MODIFIERS || tree.getKind() == Tree.Kind.TYPE_PARAMETER) {
            return null;
        }
        long start = trees.getSourcePositions().getStartPosition(unit, tree);
        long end = trees.getSourcePositions().getEndPosition(unit, tree);
        TreePath path = new TreePath(getCurrentPath(), tree);
        if (tree instanceof VariableTree && getCurrentPath().getLeaf() instanceof MethodTree && end <= start) {
            // A compact constructor's parameters are written nowhere in it.
            JsonObject parameter = span(getCurrentPath().getLeaf()).set("kind", "VARIABLE");
            nodes.add(parameter.set("end", parameter.get("start")).add("role", "parameter").add("parent", parent));
            describe(path, parameter, nodes.size() - 1);
            return null;
        }
        if (start < 0 || end <= start) {
            // Generated code has no span, but an enum constant's arguments sit inside such a node.
            return tree instanceof NewClassTree ? super.scan(tree, parent) : null;
        }
        if (tree instanceof MethodTree && !methods.contains(tree)) {
            return null;
        }
        JsonObject node = span(tree).add("role", Roles.of(tree, getCurrentPath().getLeaf()));
        if (parent != null) {
            node.add("parent", parent);
        }
        int id = nodes.size();
        nodes.add(node);
        describe(path, node, id);
        if (tree.getKind() == Tree.Kind.UNARY_PLUS && ((UnaryTree) tree).getExpression() instanceof LiteralTree number
                && number.getValue() instanceof Number) {
            // javac makes one literal of -1, but not of +1, which an edit would turn into +-1.
            node.set("kind", number.getKind().name()).add("constant", TypeTable.constant(number.getValue()));
            return null;
        }
        return super.scan(tree, id);
    }

    private JsonObject span(Tree tree) {
        return Json.object().add("kind", tree.getKind().name())
                .add("start", trees.getSourcePositions().getStartPosition(unit, tree))
                .add("end", trees.getSourcePositions().getEndPosition(unit, tree));
    }

    private void describe(TreePath path, JsonObject node, int id) {
        Tree tree = path.getLeaf();
        Element element = trees.getElement(path);
        if (tree instanceof ClassTree && element != null) {
            node.add("type", table.expanded(element.asType())).add("is_static", isStaticClass(element));
            table.expandFields((TypeElement) element);
        } else if (tree instanceof MethodTree && element instanceof ExecutableElement method) {
            node.add("type", table.expanded(method.getReturnType())).add("is_static", isStatic(method))
                    .add("name", method.getSimpleName().toString())
                    .add("member", table.member(method.getEnclosingElement().asType(), method));
        } else if (tree instanceof VariableTree && element instanceof VariableElement variable) {
            describeDeclaration(variable, node, id);
        } else if (tree instanceof com.sun.source.tree.BlockTree block) {
            node.add("is_static", block.isStatic());
        } else if (tree instanceof LambdaExpressionTree) {
            table.resultOfFunction(trees.getTypeMirror(path)).ifPresent(type -> node.add("type", type));
        } else if (tree instanceof ExpressionTree && trees.getTypeMirror(path) != null) {
            describeExpression(path, element, node);
        }
    }

    private void describeDeclaration(VariableElement variable, JsonObject node, int id) {
        node.add("type", table.expanded(variable.asType())).add("name", variable.getSimpleName().toString())
                .add("is_static", isStatic(variable))
                .add("is_final", variable.getModifiers().contains(Modifier.FINAL))
                .add("constant", TypeTable.constant(variable.getConstantValue()));
        if (variable.getKind().isField()) {
            node.add("member", table.member(variable.getEnclosingElement().asType(), variable));
        } else {
            declarations.put(variable, id);
        }
    }

    private void describeExpression(TreePath path, Element element, JsonObject node) {
        Tree tree = path.getLeaf();
        TypeMirror type = trees.getTypeMirror(path);
        boolean isName = tree instanceof IdentifierTree || tree instanceof MemberSelectTree;
        if (isName) {
            node.add("name", (tree instanceof IdentifierTree identifier
                    ? identifier.getName() : ((MemberSelectTree) tree).getIdentifier()).toString());
        }
        if (type instanceof ExecutableType signature) {
            JsonArray parameters = Json.array();
            signature.getParameterTypes().forEach(parameter -> parameters.add(table.expanded(parameter)));
            node.add("parameters", parameters);
        } else if (element == null || element.getKind() != ElementKind.PACKAGE) {
            node.add("type", table.expanded(type));
        }
        if (tree instanceof LiteralTree literal) {
            node.add("constant", TypeTable.constant(literal.getValue()));
        } else if (tree instanceof NewClassTree && element instanceof ExecutableElement) {
            node.add("member", table.member(type, element));
        } else if (tree instanceof MethodInvocationTree call && element instanceof ExecutableElement) {
            node.add("member", table.member(receiver(new TreePath(path, call.getMethodSelect()), element), element));
        } else if (isName && element != null) {
            describeName(path, element, node);
        }
    }

    private void describeName(TreePath path, Element element, JsonObject node) {
        String name = element.getSimpleName().toString();
        if (declarations.containsKey(element)) {
            node.add("declaration", declarations.get(element));
        } else if (element instanceof TypeElement || element.getKind() == ElementKind.TYPE_PARAMETER) {
            node.add("is_type", true);
        } else if (element.getKind().isField() && !"this".equals(name) && !"super".equals(name)
                && !"class".equals(name) && !table.isArrayMember(element)) {
            node.add("member", table.member(receiver(path, element), element));
        }
    }

    /** The type that a member is selected from: its qualifier's, or the enclosing class that has it. */
    private TypeMirror receiver(TreePath name, Element member) {
        if (name.getLeaf() instanceof MemberSelectTree select) {
            return trees.getTypeMirror(new TreePath(name, select.getExpression()));
        }
        for (TreePath path = name; path != null; path = path.getParentPath()) {
            if (path.getLeaf() instanceof ClassTree && trees.getElement(path) instanceof TypeElement type
                    && table.inherits(type, member)) {
                return type.asType();
            }
        }
        return member.getEnclosingElement().asType();
    }

    private static boolean isStatic(Element element) {
        return element.getModifiers().contains(Modifier.STATIC);
    }

    private static boolean isStaticClass(Element type) {
        return isStatic(type) || type.getKind() != ElementKind.CLASS;
    }
}
