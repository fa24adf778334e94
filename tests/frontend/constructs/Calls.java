import java.util.List;

class Calls {
    static int count(List<String> names) {
        names.add(new String("a"));
        return Math.abs(names.get(0).length());
    }
}
