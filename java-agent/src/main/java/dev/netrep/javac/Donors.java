package dev.netrep.javac;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Chooses the methods of an outline: the wanted ones, and those most like them, whose code a patch may borrow. */
final class Donors extends TreeScanner<Void, Set<String>> {
    /** The other methods get so many characters in all, so that a large file costs little more than a small one. */
    private static final int BUDGET = 8000;

    private record Method(MethodTree tree, long start, long end, Set<String> names) {
    }

    private final CompilationUnitTree unit;
    private final SourcePositions positions;
    private final List<Method> methods = new ArrayList<>();

    private Donors(CompilationUnitTree unit, SourcePositions positions) {
        this.unit = unit;
        this.positions = positions;
    }

    static Set<MethodTree> choose(CompilationUnitTree unit, SourcePositions positions, long[] wanted) {
        Donors scanner = new Donors(unit, positions);
        scanner.scan(unit.getTypeDecls(), new HashSet<>());
        Set<MethodTree> chosen = new HashSet<>();
        Set<String> used = new HashSet<>();
        List<Method> others = new ArrayList<>();
        for (Method method : scanner.methods) {
            if (Arrays.stream(wanted).anyMatch(at -> method.start <= at && at < method.end)) {
                chosen.add(method.tree);
                used.addAll(method.names);
            } else {
                others.add(method);
            }
        }
        others.sort(Comparator.comparingDouble(method -> -likeness(method.names, used)));
        long left = chosen.isEmpty() ? 0 : BUDGET;
        for (Method method : others) {
            if (method.end - method.start <= left) {
                chosen.add(method.tree);
                left -= method.end - method.start;
            }
        }
        return chosen;
    }

    private static double likeness(Set<String> names, Set<String> used) {
        return names.stream().filter(used::contains).count() / Math.sqrt(names.size() + 1.0);
    }

    @Override
    public Void visitMethod(MethodTree tree, Set<String> outer) {
        Set<String> names = new HashSet<>(Set.of(tree.getName().toString()));
        long start = positions.getStartPosition(unit, tree);
        long end = positions.getEndPosition(unit, tree);
        if (start >= 0 && end > start) {
            methods.add(new Method(tree, start, end, names));
        }
        return super.visitMethod(tree, names);
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, Set<String> names) {
        names.add(tree.getName().toString());
        return null;
    }

    @Override
    public Void visitMemberSelect(MemberSelectTree tree, Set<String> names) {
        names.add(tree.getIdentifier().toString());
        return super.visitMemberSelect(tree, names);
    }
}
