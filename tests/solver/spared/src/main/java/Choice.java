class Choice {
    record Option(String letter, String name) { }

    String chosen;
    int attempts;

    void choose(Option option) {
        attempts++;
        if (chosen == null || chosen.equals(option.letter())) {
            chosen = option.letter();
        }
    }
}
