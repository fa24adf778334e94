class Choice {
    String chosen;
    int attempts;

    void choose(Thread thread) {
        attempts++;
        if (chosen == null || chosen.equals(thread.toString())) {
            chosen = thread.toString();
        }
    }
}
