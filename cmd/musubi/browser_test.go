package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// window is a real Chromium with a profile of its own.
type window struct {
	workdir
	ctx context.Context
}

func (w workdir) window(preferences string) window {
	need(w.TB, "Chromium", "chromium")
	profile := must(os.MkdirTemp(scratch, "profile"))
	workdir{w.TB, profile}.write("Default/Preferences", preferences)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.UserDataDir(profile),
		chromedp.WindowSize(1000, 760), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"), chromedp.IgnoreCertErrors)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, giveUp := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	w.Cleanup(func() { closeTab(); stop(); giveUp() })
	return window{w, ctx}
}

func (w window) do(steps ...chromedp.Action[chromedp.Void]) {
	w.Helper()
	if err := chromedp.Do(w.ctx, steps...); err != nil {
		w.Fatal(err)
	}
}

// showing selects an element of the page with the heading, so that a step waits until that page has come.
func showing(heading, element string) chromedp.Search {
	return chromedp.Search(fmt.Sprintf(`//body[.//h1[contains(., %q)]]%s`, heading, element))
}

func (w window) click(heading, label string) {
	w.Helper()
	w.do(chromedp.Click(showing(heading, fmt.Sprintf(`//*[self::a or self::button][normalize-space() = %q]`, label))))
}

// sees waits for a page with the heading and the text. With MUSUBI_SCREENSHOTS set, it saves a picture there.
func (w window) sees(picture, heading, text string) {
	w.Helper()
	w.do(chromedp.WaitVisible(showing(heading, fmt.Sprintf(`//main[contains(., %q)]`, text))))
	if dir := os.Getenv("MUSUBI_SCREENSHOTS"); dir != "" {
		check(os.WriteFile(filepath.Join(dir, picture+".png"), must(chromedp.Run(w.ctx, chromedp.FullScreenshot(100))), 0o600))
	}
}

func (w window) signIn(username string) {
	w.Helper()
	w.do(chromedp.SendKeys(showing("Sign in to", `//input[@name="username"]`), username),
		chromedp.SendKeys(showing("Sign in to", `//input[@name="password"]`), "password"))
	w.click("Sign in to", "Sign in")
}

// The IdPs are on localhost and the rest on 127.0.0.1, so every sign-in crosses sites.
func TestTheTourInChromium(t *testing.T) {
	t.Parallel()
	d := startDemo(newWorkdir(t))
	aoki, emma := d.window("{}"), d.window("{}")
	const choose, refused, admitted = "Choose your institution", "You do not have access", "The guard let you in"

	aoki.do(chromedp.Navigate(d.site + "/lab/"))
	aoki.sees("1-choose", choose, "University B")
	aoki.click(choose, "University A")
	aoki.signIn("aoki")
	aoki.sees("1-lab", "Laboratory data", admitted)
	aoki.do(chromedp.Navigate(d.site + "/council-a/"))
	aoki.sees("1-council", "Faculty A council", admitted)

	emma.do(chromedp.Navigate(d.site+"/lab/"), chromedp.SendKeys(showing(choose, `//input[@name="q"]`), "b-univ"),
		chromedp.WaitNotPresent(showing(choose, `//a[. = "University A"]`)))
	emma.sees("2-search", choose, "University B")
	emma.click(choose, "University B")
	emma.signIn("emma")
	emma.sees("2-refused", refused, "Laboratory data")
	emma.click(refused, "Join or create a group")
	emma.click(choose, "University B")
	emma.signIn("emma")
	emma.sees("2-access", "Your access", "Needs an invitation")

	aoki.do(chromedp.Navigate(d.hub))
	aoki.sees("3-welcome", "Work together", "Create a group")
	aoki.click("Work together", "Sign in")
	aoki.click(choose, "University A")
	aoki.signIn("aoki")
	aoki.click("My groups", "Create a group")
	aoki.do(chromedp.SendKeys(showing("Create a group", `//input[@name="name"]`), "Coral reef survey"))
	aoki.sees("3-create", "Create a group", "Laboratory data")
	if width := must(chromedp.Run(aoki.ctx, chromedp.Evaluate[string](`getComputedStyle(document.querySelector("main")).maxWidth`))); width == "none" {
		t.Error("the content policy blocks the page's style")
	}
	aoki.click("Create a group", "Create the group")
	aoki.click("Coral reef survey", "Make an invitation link")
	aoki.sees("3-invite", "Coral reef survey", "Send this link")
	link := must(chromedp.Run(aoki.ctx, chromedp.Value(chromedp.ID("link"))))
	if !strings.HasPrefix(link, d.hub) {
		t.Fatalf("the link is %q", link)
	}

	emma.do(chromedp.Navigate(link))
	emma.sees("4-invitation", "Join Coral reef survey", "Laboratory data")
	emma.click("Join Coral reef survey", "Accept and join")
	emma.sees("4-joined", "Coral reef survey", "You are now a member")
	emma.click("Coral reef survey", "Back to University A services")
	emma.sees("4-lab", "Laboratory data", admitted)
	emma.do(chromedp.Navigate(d.site + "/council-a/"))
	emma.sees("4-council", refused, "cannot be shared")

	emma.do(chromedp.Navigate(d.site + "/grades/"))
	emma.sees("5-step-up", "Sign in to", "stronger method, TLSClient")
	emma.signIn("emma")
	emma.sees("5-grades", "Grades", admitted)

	aoki.do(chromedp.EmulateViewport(375, 700), chromedp.Navigate(d.hub))
	aoki.sees("6-home-phone", "My groups", "2 members")
	aoki.click("My groups", "Coral reef survey")
	aoki.sees("6-group-phone", "Coral reef survey", "Emma Müller")
}

func TestBlockedCookiesInChromium(t *testing.T) {
	t.Parallel()
	d := startDemo(newWorkdir(t))
	w := d.window(`{"profile": {"default_content_setting_values": {"cookies": 2}}}`)
	w.do(chromedp.Navigate(d.site + "/lab/"))
	w.click("Choose your institution", "University A")
	w.signIn("aoki")
	w.sees("cookies-blocked", "Sign-in did not complete", "Allow cookies for this site")
	w.click("Sign-in did not complete", "Try again")
	w.sees("cookies-retry", "Sign in to", "User name")
}
