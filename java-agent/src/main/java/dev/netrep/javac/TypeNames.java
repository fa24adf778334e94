package dev.netrep.javac;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ImportTree;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.NestingKind;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.IntersectionType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.TypeVariable;
import javax.lang.model.type.WildcardType;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/** Spells types: for the JVM, in full for a sketch, and as the file's author would. */
final class TypeNames {
    private final Types types;
    private final Elements elements;
    private final String packageName;
    private final Set<String> imports = new HashSet<>();

    TypeNames(Types types, Elements elements, CompilationUnitTree unit) {
        this.types = types;
        this.elements = elements;
        packageName = unit.getPackageName() == null ? "" : unit.getPackageName().toString();
        imports.add("java.lang.*");
        imports.add(packageName + ".*");
        for (ImportTree declaration : unit.getImports()) {
            imports.add(declaration.getQualifiedIdentifier().toString());
        }
    }

    boolean inThisPackage(Element element) {
        return elements.getPackageOf(element).getQualifiedName().contentEquals(packageName);
    }

    /** The nearest supertype that can be written down. */
    static TypeMirror denotable(TypeMirror type) {
        if (type instanceof TypeVariable variable && isCapture(variable)) {
            return denotable(variable.getUpperBound());
        }
        if (type.getKind() == javax.lang.model.type.TypeKind.INTERSECTION) {
            List<? extends TypeMirror> bounds = ((IntersectionType) type).getBounds();
            return denotable(bounds.get(0));
        }
        return type;
    }

    private static boolean isCapture(TypeVariable variable) {
        return variable.asElement().getSimpleName().toString().startsWith("<");
    }

    String descriptor(TypeMirror type) {
        return switch (type.getKind()) {
            case BOOLEAN -> "Z";
            case LONG -> "J";
            case BYTE, SHORT, CHAR, INT, FLOAT, DOUBLE, VOID -> type.getKind().name().substring(0, 1);
            case ARRAY -> "[" + descriptor(((ArrayType) type).getComponentType());
            case DECLARED -> "L" + internalName(types.asElement(type)) + ";";
            case TYPEVAR, INTERSECTION -> descriptor(types.erasure(type));
            case NULL -> "N";
            default -> "Ljava/lang/Object;";
        };
    }

    String descriptor(Element member) {
        if (!(member instanceof ExecutableElement method)) {
            return descriptor(member.asType());
        }
        StringBuilder descriptor = new StringBuilder("(");
        for (VariableElement parameter : method.getParameters()) {
            descriptor.append(descriptor(parameter.asType()));
        }
        return descriptor.append(')').append(descriptor(method.getReturnType())).toString();
    }

    String internalName(Element type) {
        return elements.getBinaryName((TypeElement) type).toString().replace('.', '/');
    }

    /** With {@code brief}, classes go by the names that they have once {@link #missingImport} is added. */
    String spell(TypeMirror type, boolean brief) {
        return switch (type.getKind()) {
            case ARRAY -> spell(((ArrayType) type).getComponentType(), brief) + "[]";
            case DECLARED -> spellClass((DeclaredType) type, brief);
            case TYPEVAR -> denotable(type) == type
                    ? ((TypeVariable) type).asElement().getSimpleName().toString()
                    : spell(denotable(type), brief);
            case INTERSECTION -> spell(denotable(type), brief);
            case WILDCARD -> {
                WildcardType wildcard = (WildcardType) type;
                if (wildcard.getExtendsBound() != null) {
                    yield "? extends " + spell(wildcard.getExtendsBound(), brief);
                }
                yield wildcard.getSuperBound() == null ? "?" : "? super " + spell(wildcard.getSuperBound(), brief);
            }
            default -> type.getKind().isPrimitive()
                    ? type.getKind().name().toLowerCase(java.util.Locale.ROOT) : type.toString();
        };
    }

    private String spellClass(DeclaredType type, boolean brief) {
        TypeElement element = (TypeElement) type.asElement();
        String name = brief ? briefName(element) : element.getQualifiedName().toString();
        List<String> arguments = new ArrayList<>();
        for (TypeMirror argument : type.getTypeArguments()) {
            if (denotable(argument) == argument) {
                arguments.add(spell(argument, brief));
            } else {
                // A captured bound may mention its own capture, so it is cut off by erasure.
                TypeMirror bound = denotable(argument);
                TypeMirror written = bound instanceof TypeVariable ? bound : types.erasure(bound);
                arguments.add("? extends " + spell(written, brief));
            }
        }
        return arguments.isEmpty() ? name : name + "<" + String.join(", ", arguments) + ">";
    }

    private String briefName(TypeElement type) {
        if (type.getNestingKind() == NestingKind.MEMBER && !isImported(type)) {
            return briefName((TypeElement) type.getEnclosingElement()) + "." + type.getSimpleName();
        }
        return type.getSimpleName().toString();
    }

    /** Makes the members of a class of this file go by their simple names. */
    void declareHere(TypeElement type) {
        imports.add(type.getQualifiedName() + ".*");
    }

    /** The import that the brief name needs, or null. */
    String missingImport(TypeElement type) {
        if (isImported(type) || type.getNestingKind() == NestingKind.LOCAL
                || type.getNestingKind() == NestingKind.ANONYMOUS) {
            return null;
        }
        return type.getNestingKind() == NestingKind.MEMBER
                ? missingImport((TypeElement) type.getEnclosingElement())
                : type.getQualifiedName().toString();
    }

    private boolean isImported(TypeElement type) {
        String name = type.getQualifiedName().toString();
        return imports.contains(name) || imports.contains(name.substring(0, Math.max(0, name.lastIndexOf('.'))) + ".*");
    }
}
