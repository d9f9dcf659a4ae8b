def test_the_dialog_prints_what_is_typed(mullion, tmp_path):
    dialog = mullion.start("zenity", "--entry", "--title=Greeting", "--text=Your name")
    mullion.wait(title="Greeting")

    mullion.fill(label="Your name", value="Ada Lovelace")
    mullion.save_screenshot(tmp_path / "greeting.png")
    mullion.click(role="button", name="OK")

    assert dialog.communicate(timeout=30)[0] == "Ada Lovelace\n"
