class SharedSlots {
    static void twice(boolean flag) {
        if (flag) {
            String name = "a";
            name.length();
        } else {
            int[] ports = {};
            ports.clone();
        }
    }
}
