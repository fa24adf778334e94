class TypeSwitch {
    static int size(Object value) {
        return switch (value) {
            case String text -> text.length();
            case int[] ports -> ports.length;
            default -> 0;
        };
    }
}
