class Patterns {
    static int length(Object value) {
        return value instanceof String text ? text.length() : ((int[]) value).length;
    }
}
