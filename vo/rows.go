package vo

import "github.com/musubi/musubi/spguard/rule"

// The tables. GORM derives their names from these types; the schema is in package migrations.

type person struct {
	ID        PersonID
	Anchor    string
	Name      string
	Suspended bool
	CreatedAt int64
}

type account struct {
	ID         AccountID
	PersonID   PersonID
	IDP        string          `gorm:"column:idp"`
	Attributes rule.Attributes `gorm:"serializer:json"`
	SignedInAt int64
}

func (a account) asserted() rule.Person { return rule.Person{IDP: a.IDP, Attributes: a.Attributes} }

type identifier struct {
	Kind      string `gorm:"primaryKey"`
	Value     string `gorm:"primaryKey"`
	IDP       string `gorm:"primaryKey;column:idp"`
	AccountID AccountID
}

type service struct {
	ID           string
	EntityID     string
	Name         string
	URL          string
	Metadata     string
	SignIn       SignInAt
	PseudonymKey string
	Counts       bool
	Support      bool
	Floor        string
	Needs        []Detail `gorm:"serializer:json"`
}

type right struct {
	ServiceID     string
	Name          string
	Title         map[string]string `gorm:"serializer:json"`
	Rule          rule.Rule         `gorm:"serializer:json"`
	Shareable     bool
	SponsorMaxAge int64
}

type appointment struct {
	ServiceID string
	EPPN      string `gorm:"column:eppn"`
	PersonID  *PersonID
}

type group struct {
	ID               int64
	Slug             string
	Name             string
	SponsorAccountID AccountID
	CreatedAt        int64
}

type membership struct {
	GroupID   int64
	PersonID  PersonID
	Role      Role
	CreatedAt int64
}

type invitation struct {
	ID         InvitationID
	GroupID    int64
	SecretHash string
	Note       string
	CreatedBy  *PersonID
	ExpiresAt  int64
	AcceptedBy *PersonID
}

type withheldRight struct {
	GroupID   int64
	ServiceID string
	RightName string
}

type block struct {
	GroupID   int64
	ServiceID string
}

type connection struct {
	GroupID   int64
	ServiceID string
	Agreed    bool
}

type auditEntry struct {
	ID        int64
	At        int64
	ActorID   *PersonID
	Action    string
	GroupID   *int64
	ServiceID string
	PersonID  *PersonID
	Detail    string
}

type change struct {
	ID        Cursor
	At        int64
	GroupID   int64
	PersonID  PersonID
	ServiceID string
}

type credential struct {
	ID         CredentialID
	IDP        string `gorm:"column:idp"`
	SecretHash string
	CreatedAt  int64
}

type consent struct {
	AccountID   AccountID `gorm:"primaryKey"`
	ServiceID   string    `gorm:"primaryKey"`
	Agreed      bool
	Fingerprint string
}

type factor struct {
	ID        FactorID
	PersonID  PersonID
	Kind      FactorKind
	Name      string
	Sealed    string
	Spent     int64
	CreatedAt int64
}

type protection struct {
	PersonID    PersonID `gorm:"primaryKey"`
	AlwaysAsk   bool
	Failures    int
	LockedUntil int64
	ResetAt     int64
}
