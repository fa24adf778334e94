package dev.netrep.javac;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.NestingKind;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.TypeVariable;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/** The types that a file uses, the members that it may call, and what is assignable to what. */
final class TypeTable {
    /** These come first, in the order in which the controller expects them. */
    private static final List<TypeKind> PRIMITIVES = List.of(TypeKind.BOOLEAN, TypeKind.BYTE, TypeKind.SHORT,
            TypeKind.CHAR, TypeKind.INT, TypeKind.LONG, TypeKind.FLOAT, TypeKind.DOUBLE);
    private static final List<String> ALWAYS = List.of("java.lang.Object", "java.lang.String", "java.lang.Boolean",
            "java.lang.Byte", "java.lang.Short", "java.lang.Character", "java.lang.Integer", "java.lang.Long",
            "java.lang.Float", "java.lang.Double", "java.lang.Math", "java.util.Objects", "java.util.Arrays",
            "java.util.Collections", "java.util.ArrayList", "java.nio.ByteOrder", "java.lang.IllegalArgumentException",
            "java.lang.IllegalStateException", "java.lang.RuntimeException", "java.lang.Error");
    /** What fixes often bring into a file. The controller finds them by name, and an old release may lack one. */
    private static final List<String> OFTEN = List.of("java.util.Locale", "java.nio.charset.StandardCharsets",
            "java.lang.NullPointerException", "java.lang.NumberFormatException", "java.lang.ArithmeticException",
            "java.lang.IndexOutOfBoundsException", "java.util.NoSuchElementException");

    private final Types types;
    private final Elements elements;
    private final TypeNames names;
    private final Set<Element> declaredHere = new HashSet<>();
    private final List<TypeMirror> mirrors = new ArrayList<>();
    private final Map<String, Integer> typeIds = new HashMap<>();
    private final Set<Integer> expanded = new LinkedHashSet<>();
    private final JsonArray members = Json.array();
    private final Map<List<Object>, Integer> memberIds = new HashMap<>();
    private final Map<Element, Set<Element>> ancestors = new HashMap<>();

    TypeTable(JavacTask task, CompilationUnitTree unit) {
        types = task.getTypes();
        elements = task.getElements();
        names = new TypeNames(types, elements, unit);
        for (var declaration : unit.getTypeDecls()) {
            Element declared = Trees.instance(task).getElement(new TreePath(new TreePath(unit), declaration));
            if (declared instanceof TypeElement top) {
                declaredHere.add(top);
                names.declareHere(top);
            }
        }
        PRIMITIVES.forEach(kind -> id(types.getPrimitiveType(kind)));
        id(types.getNoType(TypeKind.VOID));
        id(types.getNullType());
        ModuleElement base = elements.getModuleElement("java.base");
        for (List<String> classes : List.of(ALWAYS, OFTEN)) {
            for (String name : classes) {
                TypeElement type = classIn(base, name);
                if (type != null) {
                    expanded(types.erasure(type.asType()));
                }
            }
        }
    }

    /** Without a module javac would search them all. There are none at source level 8. */
    private TypeElement classIn(ModuleElement module, String name) {
        return module == null ? elements.getTypeElement(name) : elements.getTypeElement(module, name);
    }

    static JsonValue constant(Object value) {
        if (value instanceof String text) {
            return Json.object().add("Text", text);
        }
        if (value instanceof Double || value instanceof Float) {
            return Json.object().add("Bits", Double.doubleToLongBits(((Number) value).doubleValue()));
        }
        if (value instanceof Number number) {
            return Json.object().add("Bits", number.longValue());
        }
        if (value instanceof Character character) {
            return Json.object().add("Bits", (int) character);
        }
        return value instanceof Boolean truth ? Json.object().add("Bits", truth ? 1 : 0) : Json.NULL;
    }

    private int id(TypeMirror type) {
        TypeMirror written = TypeNames.denotable(type);
        String key = names.spell(written, false) + ' ' + names.descriptor(written);
        Integer id = typeIds.get(key);
        if (id == null) {
            id = mirrors.size();
            typeIds.put(key, id);
            mirrors.add(written);
        }
        return id;
    }

    /** The id of a type whose members are to be listed. */
    int expanded(TypeMirror type) {
        int id = id(type);
        if (expanded.add(id) && type instanceof ArrayType array) {
            expanded(array.getComponentType());
        }
        return id;
    }

    void expandFields(TypeElement type) {
        for (Element member : elements.getAllMembers(type)) {
            if (member.getKind().isField() && !member.getModifiers().contains(Modifier.STATIC)) {
                expanded(asMember(type.asType(), member));
            }
        }
    }

    Optional<Integer> resultOfFunction(TypeMirror function) {
        if (function instanceof DeclaredType type) {
            for (Element member : elements.getAllMembers((TypeElement) type.asElement())) {
                if (member.getModifiers().contains(Modifier.ABSTRACT) && member instanceof ExecutableElement
                        && !member.getSimpleName().contentEquals("equals")) {
                    return Optional.of(expanded(((ExecutableType) asMember(type, member)).getReturnType()));
                }
            }
        }
        return Optional.empty();
    }

    boolean isArrayMember(Element member) {
        return member.getEnclosingElement().toString().equals("Array");
    }

    boolean inherits(TypeElement type, Element member) {
        return ancestors(type).contains(member.getEnclosingElement());
    }

    private TypeMirror asMember(TypeMirror receiver, Element member) {
        try {
            return classOf(receiver) == null ? member.asType() : types.asMemberOf(classOf(receiver), member);
        } catch (IllegalArgumentException e) {
            return member.asType();
        }
    }

    private static DeclaredType classOf(TypeMirror type) {
        if (type instanceof TypeVariable variable) {
            return classOf(TypeNames.denotable(variable.getUpperBound()));
        }
        return type != null && type.getKind() == TypeKind.DECLARED ? (DeclaredType) type : null;
    }

    int member(TypeMirror receiver, Element member) {
        int receiverId = id(receiver);
        List<Object> key = List.of(receiverId, member);
        Integer known = memberIds.get(key);
        if (known != null) {
            return known;
        }
        Element owner = member.getEnclosingElement();
        JsonObject entry = Json.object().add("name", member.getSimpleName().toString())
                .add("receiver", receiverId)
                .add("owner", isArrayMember(member) ? "java/lang/Object" : names.internalName(owner))
                .add("descriptor", names.descriptor(member));
        flag(entry, "is_static", member.getModifiers().contains(Modifier.STATIC));
        flag(entry, "is_final", member.getModifiers().contains(Modifier.FINAL));
        flag(entry, "is_deprecated", elements.isDeprecated(member));
        TypeMirror type = asMember(receiver, member);
        if (member instanceof ExecutableElement method) {
            describeMethod(method, (ExecutableType) type, receiverId, entry);
        } else {
            entry.add("type", id(type));
            if (((VariableElement) member).getConstantValue() != null) {
                entry.add("constant", constant(((VariableElement) member).getConstantValue()));
            }
        }
        memberIds.put(key, members.size());
        members.add(entry);
        return members.size() - 1;
    }

    private void describeMethod(ExecutableElement method, ExecutableType type, int receiverId, JsonObject entry) {
        // A method's own type variables are erased; javac has the last word on such a call.
        boolean generic = !method.getTypeParameters().isEmpty();
        ExecutableType signature = generic ? (ExecutableType) types.erasure(type) : type;
        JsonArray parameters = Json.array();
        signature.getParameterTypes().forEach(parameter -> parameters.add(id(parameter)));
        boolean constructs = method.getKind() == ElementKind.CONSTRUCTOR;
        entry.add("parameters", parameters).add("type", constructs ? receiverId : id(signature.getReturnType()));
        if (!signature.getThrownTypes().isEmpty()) {
            JsonArray thrown = Json.array();
            signature.getThrownTypes().forEach(exception -> thrown.add(id(exception)));
            entry.add("throws", thrown);
        }
        if (declaredHere.contains(topLevel(method))) {
            JsonArray parameterNames = Json.array();
            method.getParameters().forEach(parameter -> parameterNames.add(parameter.getSimpleName().toString()));
            entry.add("parameter_names", parameterNames);
        }
        flag(entry, "is_generic", generic);
        flag(entry, "is_varargs", method.isVarArgs());
    }

    private static void flag(JsonObject entry, String name, boolean set) {
        if (set) {
            entry.add(name, true);
        }
    }

    private static Element topLevel(Element element) {
        Element top = element;
        while (top.getEnclosingElement() != null && top.getEnclosingElement().getKind() != ElementKind.PACKAGE) {
            top = top.getEnclosingElement();
        }
        return top;
    }

    private boolean isAccessible(Element member, Element from) {
        Set<Modifier> modifiers = member.getModifiers();
        if (modifiers.contains(Modifier.PUBLIC) || declaredHere.contains(topLevel(member))) {
            return true;
        }
        return !modifiers.contains(Modifier.PRIVATE) && (names.inThisPackage(member)
                || modifiers.contains(Modifier.PROTECTED) && declaredHere.contains(topLevel(from)));
    }

    private JsonArray membersOf(TypeMirror type) {
        JsonArray ids = Json.array();
        DeclaredType declared = classOf(type);
        if (declared == null || !isAccessible(declared.asElement(), declared.asElement())) {
            return ids;
        }
        TypeElement element = (TypeElement) declared.asElement();
        for (Element member : elements.getAllMembers(element)) {
            boolean usable = switch (member.getKind()) {
                case FIELD, ENUM_CONSTANT -> true;
                case METHOD -> !"java/lang/Object".equals(names.internalName(member.getEnclosingElement()))
                        || member.getSimpleName().contentEquals("equals");
                case CONSTRUCTOR -> isPlainClass(element) && !element.getModifiers().contains(Modifier.ABSTRACT);
                default -> false;
            };
            if (usable && isAccessible(member, element)) {
                ids.add(member(type, member));
            }
        }
        return ids;
    }

    /** Whether the class's constructors take just the parameters that its source shows. */
    private static boolean isPlainClass(TypeElement type) {
        return type.getKind() != ElementKind.ENUM && (type.getNestingKind() == NestingKind.TOP_LEVEL
                || type.getNestingKind() == NestingKind.MEMBER && type.getModifiers().contains(Modifier.STATIC));
    }

    private Set<Element> ancestors(Element type) {
        Set<Element> found = ancestors.get(type);
        if (found == null) {
            found = new HashSet<>();
            ancestors.put(type, found);
            found.add(type);
            for (TypeMirror parent : types.directSupertypes(type.asType())) {
                if (parent.getKind() == TypeKind.DECLARED) {
                    found.addAll(ancestors(types.asElement(parent)));
                }
            }
        }
        return found;
    }

    private JsonArray supertypes(TypeMirror type) {
        JsonArray ids = Json.array();
        if (type.getKind().isPrimitive() || type.getKind() == TypeKind.VOID || type.getKind() == TypeKind.NULL
                || type.getKind() == TypeKind.OTHER) {
            return ids;
        }
        Set<Element> above = classOf(type) == null ? null : ancestors(classOf(type).asElement());
        for (int id = 0; id < mirrors.size(); id++) {
            TypeMirror other = mirrors.get(id);
            boolean possible = other.getKind() == TypeKind.DECLARED
                    ? above == null || above.contains(((DeclaredType) other).asElement())
                    : other.getKind() == TypeKind.ARRAY && type.getKind() == TypeKind.ARRAY;
            if (possible && type.getKind() != TypeKind.ERROR && types.isAssignable(type, other)) {
                ids.add(id);
            }
        }
        return ids;
    }

    /** Lists those of the file's {@link Helpers} that it may call. */
    JsonArray helpers(CompilationUnitTree unit) {
        JsonArray helpers = Json.array();
        ModuleElement module = declaredHere.stream().findAny().map(elements::getModuleOf).orElse(null);
        Helpers.of(unit, name -> classIn(module, name)).forEach((method, files) -> {
            Element owner = method.getEnclosingElement();
            if (isAccessible(owner, owner) && isAccessible(method, owner)) {
                helpers.add(Json.array(member(types.erasure(owner.asType()), method), files));
            }
        });
        return helpers;
    }

    JsonObject export() {
        Map<Integer, JsonArray> listed = new HashMap<>();
        for (int id : List.copyOf(expanded)) {
            listed.put(id, membersOf(mirrors.get(id)));
        }
        JsonArray table = Json.array();
        // Describing an array may add its element type to the list.
        for (int id = 0; id < mirrors.size(); id++) {
            table.add(describe(mirrors.get(id)).add("members", listed.getOrDefault(id, Json.array())));
        }
        for (int id = 0; id < mirrors.size(); id++) {
            table.get(id).asObject().add("supertypes", supertypes(mirrors.get(id)));
        }
        return Json.object().add("types", table).add("members", members);
    }

    private JsonObject describe(TypeMirror type) {
        JsonObject entry = Json.object().add("name", names.spell(type, false)).add("brief", names.spell(type, true))
                .add("descriptor", names.descriptor(type));
        if (type instanceof ArrayType array) {
            entry.add("element", id(array.getComponentType()));
        } else if (type.getKind() == TypeKind.DECLARED) {
            TypeElement element = (TypeElement) types.asElement(type);
            entry.add("import", names.missingImport(element));
            flag(entry, "is_enum", element.getKind() == ElementKind.ENUM);
            flag(entry, "is_plain", isPlainClass(element));
            JsonArray arguments = Json.array();
            for (TypeMirror argument : ((DeclaredType) type).getTypeArguments()) {
                arguments.add(argument.getKind() == TypeKind.DECLARED ? id(argument) : PRIMITIVES.size() + 2);
            }
            entry.add("arguments", arguments);
        }
        return entry;
    }
}
