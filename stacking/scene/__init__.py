"""What a picture is made of (`scene`), and how its dots map to rows (`membership`)."""
