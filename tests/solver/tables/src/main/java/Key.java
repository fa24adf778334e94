import java.util.HashSet;
import java.util.List;
import java.util.Set;

class Key {
    static final Key PORT = new Key(List.of("server"));
    static final Key HOST = new Key(List.of("client", "server"));

    private final Set<String> scopes = new HashSet<>();

    Key(List<String> given) {
        scopes.addAll(given);
    }

    boolean isFor(String scope) {
        return scopes.contains(scope);
    }
}
